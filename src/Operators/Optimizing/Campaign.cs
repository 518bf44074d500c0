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
    private readonly Searches searches;
    private Ledger ledger;
    private Question[] questions = [];
    private Evaluation?[] entered = [];
    private int missing;

    public Campaign(Goal goal, Vec start, OptimizeOptions options, Leg leg)
    {
        (this.leg, budget, seed) = (leg, options.Budget, options.Seed.For(leg.Number));
        ledger = new(goal == Goal.Maximize ? -1 : 1, leg.Evaluations, leg.Failed);
        searches = new(options.Describe(start), start, leg.Start, seed, options.Batch);
        BeginRound();
    }

    public StopReason Stop { get; private set; }

    public long Step => searches.Step;

    public int RoundSize => Waiting.Count + (searches.Rival is null ? 0 : 1);

    public long FailingSince { get; private set; } = 1;

    public IEnumerable<Question> Open => questions.Where((_, k) => entered[k] is null);

    public bool IsFresh => missing == questions.Length;

    public bool IsComplete => missing == 0;

    private Probe Waiting => searches.Current.Desk.Waiting;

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
            searches.HandIn(Vec.Generate(RoundSize, index => ledger.Sign * entered[Slot(index)]!.Value.Value));
        }

        BeginRound();
        return step;
    }

    public Answer Answer()
    {
        var (now, leader, tuner) = (Entered(), searches.Leader, searches.Leader.Desk.Tuner);
        var blind = Stop is StopReason.Budget or StopReason.NoSignal && leader == searches.Main && tuner.At.Step > 0 && !tuner.SawSignal && (!now.Exact || now.Best!.Value.Value == ledger.Sign * tuner.Value.Mean);
        var (x, value, error) = now.Best is { } best && (now.Exact || now.Evaluations - now.Failed == 1) ? (best.X, best.Value, now.Exact ? 0 : double.NaN)
            : (leader.Answer, ledger.Sign * tuner.Value.Mean, tuner.Value.StandardError);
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
            Radius = leader.Space.Widths(tuner.Radius, x),
            StepLength = Axis.ScalesInUnit * tuner.LastStep,
        };
    }

    public void Dispose() => searches.Dispose();

    private Ledger Entered() => IsFresh ? ledger : ledger.With([.. entered.OfType<Evaluation>()], searches.Main.Space.HasWholes ? entered.Length : Unpaired);

    // A round is asked from its end, so that the start is evaluated first and a round that is cut short has its centre.
    private int Slot(int index) => RoundSize - 1 - index;

    private void BeginRound()
    {
        var spent = ledger.Evaluations >= budget;
        Stop = ledger.KeepsFailing || (spent && ledger is { Best: null, Streak.Rounds: > 0 }) ? StopReason.KeepsFailing
            : searches.Main.Desk.Tuner.Stop is not StopReason.None and var stop ? stop
            : spent ? StopReason.Budget
            : StopReason.None;
        missing = Stop == StopReason.None ? (int)Math.Min(RoundSize, budget - ledger.Evaluations) : 0;
        (questions, entered) = ([.. Enumerable.Range(0, missing).Select(k => Question(Slot(k)))], new Evaluation?[missing]);
    }

    // The start and the answer are rounded plainly, since their values are reported.
    private Question Question(int index)
    {
        if (index == Waiting.Count)
        {
            return new(Step, index, searches.Rival!.Value, seed.For("rival").For(Step));
        }

        var trial = Waiting[index];
        var plain = trial.Step == 1 ? trial.Index >= 2 * Waiting.Direction.Count : searches.Current.Desk.Tuner.Checks && index == Waiting.Count - 1;
        var draws = seed.For("trial").For(Step).For(trial.Group);
        return new(Step, trial.Index, searches.Current.Space.Decode(trial.X, plain ? default(Seed?) : draws.For("dither")), draws);
    }
}
