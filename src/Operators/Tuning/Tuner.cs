using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>The streaming method between two rounds. It is an immutable value, to be fed round a loop by <c>Tune</c>.</summary>
/// <remarks>
/// It takes a change of 1 in each coordinate to be large but not absurd, and knows no bounds; <see cref="Optimize"/> adds
/// scales, bounds and a budget. Unlike the named methods, what it gives from a seed may improve from release to release.
/// </remarks>
public readonly struct Tuner
{
    private readonly SharedSearch replay;
    private readonly ImmutableStack<Vec> history;
    private readonly Probe proposal;

    /// <summary>A tuner that has measured nothing yet.</summary>
    /// <param name="start">The first point.</param>
    /// <param name="seed">The seed of its directions.</param>
    /// <param name="batch">The least number of pairs in a round.</param>
    public Tuner(Vec start, Seed seed, int batch = 1)
        : this(new SharedSearch(Require.That(start.Length > 0 && start.IsFinite, start, "one or more finite numbers"), seed, (int)Require.AtLeast(batch, 1)), [], 0)
    {
    }

    private Tuner(SharedSearch replay, ImmutableStack<Vec> history, long rounds)
    {
        (this.replay, this.history) = (replay, history);
        (var x, Stop, proposal) = replay.After(history);
        At = new(x, rounds);
    }

    /// <summary>Its estimate of the minimiser, and the rounds so far. Under noise it is an average, not a point that was probed.</summary>
    public Iterate At { get; }

    /// <summary>Why it would stop now, or <see cref="StopReason.None"/>.</summary>
    public StopReason Stop { get; }

    /// <summary>
    /// The default: <see cref="SurrogatePipeline"/> while that pays, and then <see cref="Pipeline"/> from where it ended.
    /// </summary>
    public static IObservable<Iterate> Auto(SearchContext search) =>
        Handover.Pays(Require.NotNull(search))
            ? SurrogatePipeline(search)
                .TakeUntil(_ => !Handover.Pays(search))
                .Concat(Observable.Defer(() => AfterSurrogate(search)))
            : Pipeline(search);

    /// <summary>The method that remembers: one model of the evaluations chooses each step and each probe.</summary>
    public static IObservable<Iterate> SurrogatePipeline(SearchContext search) => Require.NotNull(search)
        .Loop(iterates => iterates
            .ProbeWhereUnsure(search.Domain, search.Seed, known: search.History, model: probes => probes
                .Measure(search)
                .Remember(search)
                .FitSurrogate(search.Domain, robust: search.TameOutliers)
                .StepToBest()
                .ReportTo(search)));

    /// <summary>
    /// The streaming method, whose cost is linear. To change a stage, copy it into <see cref="OptimizeOptions.Pipeline"/>.
    /// </summary>
    public static IObservable<Iterate> Pipeline(SearchContext search) =>
        Streaming(search, Handover.None(Require.NotNull(search)));

    /// <summary>The next round: pairs along orthogonal directions, and at times the centre and a few points that test the model.</summary>
    public Probe Propose() => proposal;

    /// <summary>The tuner after the measurement of what it proposed. A value that is not finite counts as a failure.</summary>
    public Tuner Learn(Measurement measured)
    {
        Require.That(measured.At == proposal.At && measured.Values.Length == proposal.Count, measured.At, "of the probe that this tuner proposed", nameof(measured));
        return new(replay, history.Push(measured.Values), At.Step + 1);
    }

    // The surrogate's answer gives way to the pairs' as they catch up with it: by half when they have measured as much.
    private static IObservable<Iterate> AfterSurrogate(SearchContext search)
    {
        if (search.Domain.Ordered.Length == 0)
        {
            return Observable.Empty<Iterate>();
        }

        if (search.Surrogate is not { Process: not null } last)
        {
            return Pipeline(search);
        }

        double Share() => Math.Max(0, 1 - ((search.History.Total - last.History.Total) / (2.0 * last.History.Total)));
        return Streaming(search, Handover.From(last, search.TameOutliers))
            .Select(at => at with { X = at.X.AddScaled(Share(), last.Next - at.X) });
    }

    private static IObservable<Iterate> Streaming(SearchContext search, Handover from) => search
        .Loop(from.Start, iterates => iterates
            .Perturb(Perturbation.Orthogonal(search.Seed), search.Pairs)
            .ProbeAdaptively(from.Plan, probes => probes
                .KeepInside(from.Bounds, from.MinRadius)
                .Measure(search)
                .TameOutliers(search)
                .FitModel()
                .LearnCurvature()
                .StepWithinTrust(from.Bounds, robust: search.TameOutliers)
                .TuneRadius()
                .ReportTo(search)))
        .AverageTail(from.Bounds);

    // A pipeline's state lives in its subscription. Tuners that follow one from another share one, and any other is replayed.
    private sealed class SharedSearch(Vec start, Seed seed, int batch)
    {
        private readonly Lock gate = new();
        private RestartingSearch? search;
        private ImmutableStack<Vec>? told;
        private Probe proposal;
        private long rounds;

        public (Vec X, StopReason Stop, Probe Proposal) After(ImmutableStack<Vec> history)
        {
            lock (gate)
            {
                var follows = !history.IsEmpty && history.Pop() == told;
                if (!follows)
                {
                    (search, rounds) = (new(Space.Plain(start.Length), start, seed, Pipeline, new(), leastPairs: batch), 0);
                    Propose();
                }

                foreach (var values in follows ? [history.Peek()] : history.Reverse())
                {
                    search!.Tell([.. values.Select((value, k) => Evaluation.Of(proposal[k].X, value))], values.Map(value => double.IsFinite(value) ? value : double.NaN));
                    Propose();
                }

                told = history;
                return (search!.X, search.Stop, proposal);
            }
        }

        // Rounds are numbered on through a fresh start, since an oracle's noise follows the number.
        private void Propose() =>
            proposal = search!.Ask()!.Value is var probe ? probe.From(new Iterate(probe.At.X, rounds++)) : default;
    }
}
