using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Feeds a pipeline's output back to its input.</summary>
public static class Loop
{
    /// <summary>The iterates after each update, without end. Stop with <c>Take</c> or disposal.</summary>
    /// <remarks>
    /// The run is cold: each subscription builds the pipeline anew and pays for its own evaluations. Every stage must emit one
    /// item for each that it receives, at once or later. The run completes when the pipeline does.
    /// </remarks>
    /// <param name="start">The first point. It is not emitted.</param>
    /// <param name="step">The stages of one update.</param>
    /// <param name="scheduler">Where the steps run. By default, on the subscribing thread, taking turns with other runs.</param>
    public static IObservable<Iterate> From(
        Vec start, Func<IObservable<Iterate>, IObservable<Iterate>> step, IScheduler? scheduler = null) =>
        From(start, step, Patience.Default, scheduler);

    /// <summary>The same loop over any state: an iterate to carry on from, or a type of your own.</summary>
    public static IObservable<T> From<T>(T start, Func<IObservable<T>, IObservable<T>> step, IScheduler? scheduler = null)
        where T : struct => From(start, step, Patience.Default, scheduler);

    /// <summary>The loop from a point, with your choice of what to do about an update that does not answer.</summary>
    public static IObservable<Iterate> From(
        Vec start, Func<IObservable<Iterate>, IObservable<Iterate>> step, Patience patience, IScheduler? scheduler = null)
    {
        Require.That(start.Length > 0 && start.IsFinite, start, "one or more finite numbers");
        return From(new Iterate(start, 0), step, patience, scheduler);
    }

    /// <summary>The loop from a point, under a name with no overloads, so that F# infers the type of a lambda.</summary>
    public static IObservable<Iterate> FromPoint(
        Vec start,
        Func<IObservable<Iterate>, IObservable<Iterate>> step,
        Patience? patience = null,
        IScheduler? scheduler = null) => From(start, step, patience ?? Patience.Default, scheduler);

    /// <summary>The loop over any state, with your choice of what to do about an update that does not answer.</summary>
    public static IObservable<T> From<T>(
        T start, Func<IObservable<T>, IObservable<T>> step, Patience patience, IScheduler? scheduler = null)
        where T : struct
    {
        Require.NotNull(step);
        Require.NotNull(patience);
        var turns = scheduler ?? Scheduler.CurrentThread;
        return Observable.Create<T>(observer => new Feedback<T>(observer, turns, patience).Run(start, step));
    }
}
