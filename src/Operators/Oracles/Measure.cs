namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Asks the oracle for its value at each point of the probe, in order.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, Oracle oracle)
    {
        Require.NotNull(oracle);
        return probes.Select(probe =>
        {
            var values = Vec.Allocate(probe.Count, out var into);
            for (var i = 0; i < into.Length; i++)
            {
                into[i] = oracle.Measure(probe[i]);
            }

            return new Measurement(probe, values);
        });
    }
}
