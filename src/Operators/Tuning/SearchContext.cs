using System.Reactive.Subjects;

namespace Spsa.Rx;

/// <summary>What a pipeline is given to run under <see cref="Optimize"/>'s budget, bounds, journal and jobs.</summary>
/// <remarks>
/// The pipeline always minimises, in coordinates where the user's start is 0 and 1 is a large change. It measures with
/// <c>Measure(search)</c>, and its newest iterate is its answer. <see cref="Tuner.Auto"/> is the default.
/// Under constraints each point is projected on them, and each inequality adds a last coordinate that stands for its sum.
/// </remarks>
public sealed class SearchContext
{
    private const int LongestWholeCycle = 12;
    private const int PairsOfLongCycle = 4;

    private readonly Queue<(Probe Probe, IObserver<Measurement> Reply)> unasked = [];
    private readonly Queue<(Probe Probe, IObserver<Measurement> Reply)> asked = [];
    private readonly RestartingSearch owner;
    private Subject<Iterate>? loop;
    private Vec newest;
    private Vec narrowing;
    private long updates;

    internal SearchContext(RestartingSearch owner, Vec start, Seed seed)
    {
        this.owner = owner;
        Seed = seed;
        Start = Answer = newest = start;
    }

    /// <summary>The first point. It is not 0 when a run carries on, or starts afresh from its best point.</summary>
    public Vec Start { get; }

    /// <summary>The bounds. A point outside is measured at the nearest one inside.</summary>
    public Box Bounds => Space.Bounds;

    /// <summary>For each coordinate, the reach below which the two sides of a pair may round to the same whole number.</summary>
    public Vec MinRadius => Space.MinRadius;

    /// <summary>The seed for the pipeline's own randomness.</summary>
    public Seed Seed { get; }

    /// <summary>A good number of directions for an update: a short cycle whole, or else a few, to move early.</summary>
    public int Pairs => PairsFor(Start.Length, least: 1);

    /// <summary>False if the user has said that rare events are the point.</summary>
    public bool TameOutliers => owner.Log.Tames;

    /// <summary>The points that can be evaluated.</summary>
    public Domain Domain => Space.Domain;

    /// <summary>Every evaluation so far: this run's, those before a restart, and earlier measurements.</summary>
    /// <remarks>Their outputs are excesses over the requirements' limits, so each must have a mean of 0 or less.</remarks>
    public History History => owner.Log.History;

    internal Space Space => owner.Space;

    /// <summary>The newest surrogate that was reported to it.</summary>
    internal Surrogate? Surrogate { get; private set; }

    internal Vec Answer { get; private set; }

    internal double StepLength { get; private set; }

    internal bool Ended { get; private set; }

    internal EvaluationCounter Counter => owner.Counter;

    /// <summary>As <c>Loop.From(Start, step)</c>, but updates may overlap, so that many jobs stay busy.</summary>
    /// <remarks>A measurement that comes late updates the newest iterate: the bounded delay of DSPG (Ramaswamy, 2019).</remarks>
    public IObservable<Iterate> Loop(Func<IObservable<Iterate>, IObservable<Iterate>> step)
    {
        Require.NotNull(step);
        return Observable.Defer(() =>
        {
            var iterates = new Subject<Iterate>();
            loop = iterates;
            return step(iterates).Select(at => at with { X = Space.Feasible(at.X, narrowing) }).Do(Arrive);
        });
    }

    /// <summary>The least multiple of the usual number of pairs that is at least so many.</summary>
    internal static int PairsFor(int dimension, int least)
    {
        var cycle = Perturbation.OrthogonalCycleLength(dimension);
        var usual = cycle <= LongestWholeCycle ? cycle : PairsOfLongCycle;
        return (least + usual - 1) / usual * usual;
    }

    /// <summary>The same, from another point than the newest iterate.</summary>
    internal IObservable<Iterate> Loop(Vec from, Func<IObservable<Iterate>, IObservable<Iterate>> step) => Observable.Defer(() =>
    {
        (newest, updates) = (from, 0);
        return Loop(step);
    });

    internal IDisposable Run(Func<SearchContext, IObservable<Iterate>> pipeline) =>
        pipeline(this).Subscribe(at => Answer = at.X, () => Ended = true);

    internal void CountTamed(long count) => owner.Counter = Counter.Taming(count);

    internal void Report(Surrogate surrogate)
    {
        var counted = Surrogate?.History.Repeats.Noisy == true ? Surrogate.WildCount : 0;
        CountTamed(Counter.Noisy ? surrogate.WildCount - counted : 0);
        owner.Surrogate = Surrogate = surrogate;
        owner.Shown.UnionWith(surrogate.Shown);
    }

    internal void Report(LocalModel model)
    {
        owner.Model = model;
        owner.Relevance = owner.Relevance.After(model, Answer);
    }

    internal IObservable<Measurement> Measure(IObservable<Probe> probes) => Observable.Create<Measurement>(reply =>
        probes.Subscribe(probe => unasked.Enqueue((probe, reply)), reply.OnError, reply.OnCompleted));

    /// <summary>A further probe, if the pipeline can choose one before those under way are told.</summary>
    internal Probe? Ask()
    {
        // A loop that ends here may give way to another.
        for (Subject<Iterate>? turned = null; unasked.Count == 0 && !Ended && loop != turned;)
        {
            turned = loop;
            loop?.OnNext(new(newest, updates++));
        }

        if (!Ended && unasked.TryDequeue(out var next))
        {
            asked.Enqueue(next);
            return next.Probe;
        }

        return asked.Count > 0 || Ended ? null : throw new InvalidOperationException(
            "The pipeline asked for no measurement. "
            + "Each update must call Measure(search), with no stage that waits or changes threads.");
    }

    /// <summary>Gives the values of the oldest probe under way, or of its first pairs.</summary>
    internal void Tell(Vec values, Vec[]? excesses, bool byDuels)
    {
        var (probe, reply) = asked.Dequeue();
        if (values.Length == 0)
        {
            return;
        }

        var measured = values.Length == probe.Count ? probe : Cut(probe, values.Length);
        var fromNewest = loop is null ? measured : measured.From(measured.At with { X = newest });
        narrowing = measured.Design?.Narrowing ?? default;
        var projected = Space.HasConstraints && narrowing.Length > 0;
        reply.OnNext(new(fromNewest, values) { ByDuels = byDuels, Projected = projected, Excesses = excesses });
    }

    private Probe Cut(Probe probe, int count) => probe.Listing is null
        ? probe.First(count / 2).Within(Bounds)
        : Probe.Of(probe.At, [.. Enumerable.Range(0, count).Select(k => probe[k].X)]);

    private void Arrive(Iterate at)
    {
        StepLength = RootMeanSquare.Of(at.X - newest);
        newest = at.X;
    }
}
