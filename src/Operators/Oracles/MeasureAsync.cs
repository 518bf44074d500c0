namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Asks an asynchronous or remote oracle, up to <paramref name="jobs"/> points at a time.</summary>
    /// <remarks>
    /// The values keep the probe's order, so the run does not depend on the jobs or on timing. Disposal cancels them.
    /// </remarks>
    public static IObservable<Measurement> Measure(
        this IObservable<Probe> probes, Func<Trial, CancellationToken, Task<double>> oracle, int jobs = 1)
    {
        Require.NotNull(oracle);
        Require.AtLeast(jobs, 1);
        return probes.Select(probe => Observable.FromAsync(async cancellation =>
        {
            var values = new double[probe.Count];
            async ValueTask Ask(int k, CancellationToken stop) => values[k] = await oracle(probe[k], stop).ConfigureAwait(false);
            await Jobs.Run(values.Length, jobs, Ask, cancellation).ConfigureAwait(false);
            return new Measurement(probe, values);
        })).Merge(maxConcurrent: 1);
    }
}
