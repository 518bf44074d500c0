namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Reads the plant, applies the probe's point, and reads it again a step later, whatever the others did.</summary>
    /// <param name="probes">One-sided probes along a single direction.</param>
    /// <param name="station">The agent's station.</param>
    /// <param name="oracle">What the agent observes, as a function of all the plant's controls.</param>
    public static IObservable<Measurement> MeasureOn(this IObservable<Probe> probes, Station station, Oracle oracle)
    {
        Require.NotNull(oracle);
        Require.NotNull(station);
        var experiments = probes.Select(probe =>
        {
            var single = probe is { Stencil: Stencil.OneSide, Count: 2 };
            Require.That(single, probe.Stencil, "made by ProbeOneSide, with a batch of 1", nameof(probes));
            station.Experiment(probe[0].X);
            return (Probe: probe, Before: oracle.Measure(probe[1] with { X = station.Controls }));
        });
        return station.Readings.WithLatestFrom(experiments, (controls, begun) =>
        {
            var after = oracle.Measure(begun.Probe[0] with { X = controls });
            return new Measurement(begun.Probe, [after, begun.Before]);
        });
    }
}
