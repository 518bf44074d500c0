using System.Reactive.Concurrency;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Asks an asynchronous or remote oracle, up to <paramref name="jobs"/> points at a time.</summary>
    /// <remarks>
    /// The values keep the probe's order, so the run does not depend on the jobs or on timing. Disposal cancels them. One job
    /// carries on wherever its task ends, so it keeps pace with a virtual time that it awaits. Several run on the thread pool.
    /// </remarks>
    public static IObservable<Measurement> Measure(
        this IObservable<Probe> probes, Func<Trial, CancellationToken, Task<double>> oracle, int jobs = 1)
    {
        Require.NotNull(oracle);
        Require.AtLeast(jobs, 1);

        // Without a scheduler, Rx hands each answer to the thread pool, and virtual time runs away meanwhile.
        IObservable<double> Value(Trial trial) => Observable.FromAsync(stop => oracle(trial, stop), Scheduler.Immediate);
        IObservable<Measurement> Together(Probe probe) => Observable.FromAsync(async cancellation =>
        {
            var values = new double[probe.Count];
            async ValueTask Ask(int k, CancellationToken stop) => values[k] = await oracle(probe[k], stop).ConfigureAwait(false);
            await Jobs.Run(values.Length, jobs, Ask, cancellation).ConfigureAwait(false);
            return new Measurement(probe, values);
        });

        return probes.Select(probe => jobs == 1 ? InTurn(probe, Value) : Together(probe)).Merge(maxConcurrent: 1);
    }
}
