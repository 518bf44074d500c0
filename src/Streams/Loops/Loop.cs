using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Feeds a pipeline's output back to its input.</summary>
public static class Loop
{
    /// <summary>The iterates after each update from <paramref name="start"/>, without end. Stop with <c>Take</c> or disposal.</summary>
    /// <remarks>
    /// The run is cold: each subscription builds the pipeline anew and pays for its own evaluations. Every stage must emit one
    /// item for each that it receives, at once or later. The run completes when the pipeline does.
    /// </remarks>
    /// <param name="start">The first point. It is not emitted.</param>
    /// <param name="step">The stages of one update.</param>
    /// <param name="scheduler">Where the steps run. By default, on the subscribing thread, taking turns with other runs.</param>
    public static IObservable<Iterate> From(
        Vec start, Func<IObservable<Iterate>, IObservable<Iterate>> step, IScheduler? scheduler = null)
    {
        Require.That(start.Length > 0 && start.IsFinite, start, "one or more finite numbers");
        return From(new Iterate(start, 0), step, scheduler);
    }

    /// <summary>The same loop over any state: an iterate to carry on from, or a type of your own.</summary>
    public static IObservable<T> From<T>(T start, Func<IObservable<T>, IObservable<T>> step, IScheduler? scheduler = null)
        where T : struct
    {
        Require.NotNull(step);
        return Observable.Create<T>(observer => Feedback<T>.Run(start, step, observer, scheduler ?? Scheduler.CurrentThread));
    }
}
