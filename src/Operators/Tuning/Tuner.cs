using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>The streaming method between two rounds. It is an immutable value, to be fed round a loop by <c>Tune</c>.</summary>
/// <remarks>
/// It takes a change of 1 in each coordinate to be large but not absurd, and knows no bounds; <see cref="Optimize"/> adds
/// scales, bounds and a budget. Any tuner may learn many times, on any thread, and each time costs one round.
/// Unlike the named methods, what it gives from a seed may improve from release to release.
/// </remarks>
[JsonConverter(typeof(TunerJsonConverter))]
public readonly partial struct Tuner
{
    private readonly State? state;

    /// <summary>A tuner that has measured nothing yet.</summary>
    /// <param name="start">The first point.</param>
    /// <param name="seed">The seed of its directions.</param>
    /// <param name="batch">The least number of pairs in a round.</param>
    public Tuner(Vec start, Seed seed, int batch = 1)
    {
        Require.That(start.Length > 0 && start.IsFinite, start, "one or more finite numbers");
        var pairs = SearchContext.PairsFor(start.Length, (int)Require.AtLeast(batch, 1));
        var log = new SearchLog(Space.Plain(start.Length), new(), Tames: true);
        var rule = new RestartRule(start, seed, LooksElsewhere: false);
        this = new(Begin(rule, pairs), rule, log, rounds: 0);
    }

    private Tuner(StreamingState stages, RestartRule rule, SearchLog log, long rounds)
    {
        var (asked, probe) = stages.Ask();
        state = new(asked, probe, rule, log);
        At = new(log.ExactBest?.X ?? stages.Answer, rounds);
        Stop = rule.Stop;
    }

    /// <summary>Its estimate of the minimiser, and the rounds so far. Under noise it is an average, not a probed point.</summary>
    public Iterate At { get; }

    /// <summary>Why it would stop now, or <see cref="StopReason.None"/>.</summary>
    public StopReason Stop { get; }

    /// <summary>The next round: pairs along orthogonal directions, and at times a few points that test the model.</summary>
    /// <remarks>Rounds are numbered on through a fresh start, since an oracle's noise follows the number.</remarks>
    public Probe Propose() => state?.Probe.From(new Iterate(state.Probe.At.X, At.Step)) ?? default;

    /// <summary>The tuner after the measurement of what it proposed. A value that is not finite counts as a failure.</summary>
    public Tuner Learn(Measurement measured)
    {
        var (stages, probe, rule, log) = state
            ?? throw new InvalidOperationException("This is the default Tuner, which has no start. Use new Tuner(start, seed).");
        var isOwn = measured.At == Propose().At && measured.Values.Length == probe.Count;
        Require.That(isOwn, measured.At, "of the probe that this tuner proposed", nameof(measured));

        var values = measured.Values.Map(value => double.IsFinite(value) ? value : double.NaN);
        var logged = log.After([.. values.Select((value, k) => Evaluation.Of(probe[k].X, value))]);
        var told = stages.Told(new(probe, logged.ForStages(values)));
        var (nextRule, nextLog) = rule.After(probe, values, told.Answer, logged);
        var next = nextRule.Restarts == rule.Restarts ? told : Begin(nextRule, stages.Pairs);
        return new(next, nextRule, nextLog, At.Step + 1);
    }

    private static StreamingState Begin(RestartRule rule, int pairs) =>
        new(Perturbation.Orthogonal(rule.Seed), pairs, new(rule.Start, 0));

    private sealed record State(StreamingState Stages, Probe Probe, RestartRule Rule, SearchLog Log);
}
