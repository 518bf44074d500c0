namespace Spsa.Rx;

/// <summary>Where a run begins: the user's start, or after a restart the answer reached and the evaluations spent before it.</summary>
internal sealed record Leg(Vec Start, int Number = 0, long Evaluations = 0, long Failed = 0);

/// <summary>Puts the tuner's probes as questions in the user's terms, within the budget, and says what has been found.</summary>
/// <remarks>Nothing but where the run is cut depends on the budget, so a larger one extends the very same run.</remarks>
internal sealed class Campaign : IDisposable
{
    // The centre, and the extra points after it.
    private const int Unpaired = 3;

    private readonly Leg leg;
    private readonly long budget;
    private readonly Seed seed;
    private readonly Space space;
    private readonly Desk desk;
    private Ledger ledger;
    private Question[] questions = [];
    private Evaluation?[] entered = [];
    private int missing;

    public Campaign(Goal goal, Vec start, OptimizeOptions options, Leg leg)
    {
        (this.leg, budget, seed, space) = (leg, options.Budget, options.Seed.For(leg.Number), new(options.Describe(start), start));
        (ledger, desk) = (new(goal == Goal.Maximize ? -1 : 1, leg.Evaluations, leg.Failed), new(new(space.Encode(leg.Start), seed, options.Batch)));
        BeginRound();
    }

    public StopReason Stop { get; private set; }

    public long Step => desk.Waiting.At.Step + 1;

    public int RoundSize => desk.Waiting.Count;

    public long FailingSince { get; private set; } = 1;

    public IEnumerable<Question> Open => questions.Where((_, k) => entered[k] is null);

    public bool IsFresh => missing == questions.Length;

    public bool IsComplete => missing == 0;

    public bool IsOpen(Question question) => Slot(question.Index) is var k && (uint)k < questions.Length && entered[k] is null && questions[k] == question;

    public void Enter(Question question, Evaluation evaluation) => (entered[Slot(question.Index)], missing) = (evaluation, missing - 1);

    /// <summary>Learns from the round, unless the budget cut it short, and gives its number.</summary>
    public long EndRound()
    {
        var step = Step;
        ledger = Entered();
        FailingSince = ledger.Streak.Rounds == 0 ? step + 1 : FailingSince;
        if (questions.Length == RoundSize)
        {
            desk.HandIn(Vec.Generate(RoundSize, index => ledger.Sign * entered[Slot(index)]!.Value.Value));
        }

        BeginRound();
        return step;
    }

    public Answer Answer()
    {
        var (now, tuner) = (Entered(), desk.Tuner);
        var blind = Stop is StopReason.Budget or StopReason.NoSignal && tuner.At.Step > 0 && !tuner.SawSignal && (!now.Exact || now.Best!.Value.Value == ledger.Sign * tuner.Value.Mean);
        var (x, value, error) = now.Best is { } best && (now.Exact || now.Evaluations - now.Failed == 1) ? (best.X, best.Value, now.Exact ? 0 : double.NaN)
            : (space.Decode(tuner.At.X), ledger.Sign * tuner.Value.Mean, tuner.Value.StandardError);
        return new()
        {
            X = blind ? leg.Start : x,
            Value = value,
            StandardError = error,
            Evaluations = now.Evaluations,
            Failed = now.Failed,
            LastFailure = now.LastFailure,
            Stop = blind ? StopReason.NoSignal : Stop,
            Noise = now.Exact ? 0 : tuner.Noise,
            Radius = space.Widths(tuner.Radius, x),
            Step = Axis.ScalesInUnit * tuner.LastStep,
        };
    }

    public void Dispose() => desk.Dispose();

    private Ledger Entered() => IsFresh ? ledger : ledger.With([.. entered.OfType<Evaluation>()], space.HasWholes ? entered.Length : Unpaired);

    // A round is asked from its end, so that the start is evaluated first and a round that is cut short has its centre.
    private int Slot(int index) => RoundSize - 1 - index;

    private void BeginRound()
    {
        var spent = ledger.Evaluations >= budget;
        Stop = ledger.KeepsFailing || (spent && ledger is { Best: null, Streak.Rounds: > 0 }) ? StopReason.KeepsFailing
            : desk.Tuner.Stop != StopReason.None ? desk.Tuner.Stop
            : spent ? StopReason.Budget
            : StopReason.None;
        missing = Stop == StopReason.None ? (int)Math.Min(RoundSize, budget - ledger.Evaluations) : 0;
        (questions, entered) = ([.. Enumerable.Range(0, missing).Select(k => Question(desk.Waiting[Slot(k)]))], new Evaluation?[missing]);
    }

    // The start and the answer are rounded plainly, since their values are reported.
    private Question Question(Trial trial)
    {
        var plain = trial.Step == 1 ? trial.Index >= 2 * desk.Waiting.Direction.Count : desk.Tuner.Checks && trial.Index == RoundSize - 1;
        var draws = seed.For("trial").For(trial.Step).For(trial.Group);
        return new(trial.Step, trial.Index, space.Decode(trial.X, plain ? default(Seed?) : draws.For("dither")), draws);
    }
}
