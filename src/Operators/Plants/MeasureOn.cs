namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Reads the plant, applies the probe's point, and reads it again a step later, whatever the others did meanwhile.</summary>
    /// <param name="probes">One-sided probes along a single direction.</param>
    /// <param name="station">The agent's station.</param>
    /// <param name="oracle">What the agent observes, as a function of all the plant's controls.</param>
    public static IObservable<Measurement> MeasureOn(this IObservable<Probe> probes, Station station, Oracle oracle)
    {
        Require.NotNull(oracle);
        return Require.NotNull(station).Readings.WithLatestFrom(
            probes.Select(probe =>
            {
                Require.That(probe is { Stencil: Stencil.OneSide, Count: 2 }, probe.Stencil, "made by ProbeOneSide, with a batch of 1", nameof(probes));
                station.Experiment(probe[0].X);
                return (Probe: probe, Before: oracle.Measure(probe[1] with { X = station.Controls }));
            }),
            (controls, begun) => new Measurement(begun.Probe, [oracle.Measure(begun.Probe[0] with { X = controls }), begun.Before]));
    }
}
