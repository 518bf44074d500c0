using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>What a journal's lines add up to: the evaluations that can be replayed, and the answers on the way.</summary>
internal sealed class JournalContents(Vec start)
{
    private readonly Dictionary<(long Confirms, long Step), Dictionary<int, Evaluation>> rounds = [];
    private readonly List<(long Step, Answer Answer)> history = [];
    private RestartPoint runStart = new(start, 0);
    private int version;
    private Answer? result;
    private Answer? givenUp;
    private bool endsWithAnswer;
    private long failed;
    private string? lastFailure;

    /// <summary>All that count, those before a restart too.</summary>
    public long Evaluations { get; private set; }

    /// <summary>The answers after each round, through every restart.</summary>
    public IEnumerable<Answer> History => history.Select(one => one.Answer);

    /// <summary>The budget that the run last had, or 0 if the journal does not say.</summary>
    public long Budget { get; private set; }

    public long BeforeRestart => runStart.Evaluations;

    public long LastAnswerStep { get; private set; }

    /// <summary>The newest answer, with the counts as they are now.</summary>
    public Answer LastAnswer => result ?? (history.Count > 0 ? history[^1].Answer : Interim(runStart.Start, double.NaN, 0)) with { Evaluations = Evaluations, Failed = failed, LastFailure = lastFailure };

    /// <summary>Version 1 was written by another method.</summary>
    public bool CanBeReplayed => version > 1;

    /// <summary>The answer, if the run is over and this budget leaves too little to search on and confirm again.</summary>
    public Answer? FinalAnswer(long budget) =>
        !CanBeReplayed ? (Evaluations > 0 ? JournalVersion1.FinalAnswer(LastAnswer, start, budget, endsWithAnswer, [.. rounds.OrderBy(one => one.Key).Select(one => one.Value.Values.ToArray())]) : null)
        : result is not null && (result.Stop is StopReason.Converged or StopReason.Diverged || budget - Evaluations <= Confirmation.Reserve(budget, result.Noise == 0) / 2) ? result
        : null;

    /// <summary>The newest answer, with the reason why the run ended if the journal shows one.</summary>
    public Answer Stored => givenUp ?? (CanBeReplayed ? null : FinalAnswer(long.MaxValue)) ?? LastAnswer;

    public double? ValueOf(string id) =>
        rounds.SelectMany(round => round.Value.Where(one => Question.IdOf(round.Key.Confirms, round.Key.Step, one.Key) == id)).Select(one => (double?)one.Value.Value).FirstOrDefault();

    /// <summary>Where the part that can be replayed begins. Confirmations of other budgets' answers are of no more use, but were paid for.</summary>
    public RestartPoint BeginningFor(long budget)
    {
        var others = rounds.Where(one => one.Key.Confirms != 0 && one.Key.Confirms != budget).SelectMany(one => one.Value.Values).ToList();
        return runStart with
        {
            Evaluations = runStart.Evaluations + others.Count,
            Failed = runStart.Failed + others.Count(one => one.Failure is not null),
            Searched = others.Count == 0 ? 0 : rounds.Where(one => one.Key.Confirms == 0).Sum(one => one.Value.Count),
        };
    }

    /// <summary>Those of a round's questions that have been evaluated.</summary>
    public List<(Question Question, Evaluation Evaluation)> Find(Round round) => rounds.TryGetValue((round.Confirms, round.Step), out var known)
        ? [.. round.Open.Where(question => known.ContainsKey(question.Index)).Select(question => (question, known[question.Index]))]
        : [];

    public bool LacksRoomFor(int more, long budget) => more > 0 && Evaluations >= budget;

    public void Apply(JsonObject line)
    {
        (endsWithAnswer, Budget, givenUp) = (line.ContainsKey("answer"), Count(line["budget"] ?? Budget), null);
        if (line.ContainsKey("format") || line.ContainsKey("restart"))
        {
            var (overlap, again) = (checked((int)Count(line["overlap"] ?? 0L)), line.ContainsKey("restart"));
            runStart = again ? new(Point(line["restart"], start.Length), overlap, runStart.Restarts + 1, Evaluations, failed) : new(start, overlap);
            (version, LastAnswerStep, result) = ((int)(line["version"] ?? 1), 0, null);
            rounds.Clear();
        }
        else if (line.ContainsKey("budget"))
        {
            result = null;
        }
        else if (line.ContainsKey("retry"))
        {
            givenUp = LastAnswer with { Stop = StopReason.KeepsFailing };
            Void(Count(line["retry"]));
        }
        else if (line.ContainsKey("result"))
        {
            result = StoredAnswer.From(Need(line["result"]), start.Length);
        }
        else if (endsWithAnswer)
        {
            var x = Point(line["answer"], start.Length);
            LastAnswerStep = Count(line["step"]);
            var value = CanBeReplayed ? OrNaN(line["value"]) : JournalVersion1.ValueNear(x, rounds.GetValueOrDefault((0, LastAnswerStep))?.Values, history.LastOrDefault().Answer);
            history.Add((LastAnswerStep, Interim(x, value, Count(line["evaluations"] ?? Evaluations))));
        }
        else
        {
            var (value, failure) = line["value"] is null ? (double.NaN, (string?)line["failure"] ?? "It failed.") : (Finite(line["value"]), null);
            var key = (Count(line["confirms"] ?? 0L), Count(line["step"]));
            rounds.TryAdd(key, []);
            if (rounds[key].TryAdd((int)Need(line["index"]), new(Point(line["x"], start.Length), value, failure)))
            {
                (Evaluations, failed, lastFailure, result) = (Evaluations + 1, failed + (failure is null ? 0 : 1), failure ?? lastFailure, null);
            }
        }
    }

    private void Void(long fromStep)
    {
        foreach (var (key, round) in rounds.Where(one => (one.Key.Confirms == 0 || one.Key.Confirms == Budget) && one.Key.Step >= fromStep).ToList())
        {
            (Evaluations, failed) = (Evaluations - round.Count, failed - round.Values.Count(one => one.Failure is not null));
            rounds.Remove(key);
        }

        history.RemoveAll(one => one.Answer.Evaluations > BeforeRestart && one.Step >= fromStep);
        LastAnswerStep = Math.Min(LastAnswerStep, fromStep - 1);
    }

    private Answer Interim(Vec x, double value, long evaluations) => new()
    {
        X = x,
        Value = value,
        StandardError = double.NaN,
        Noise = double.NaN,
        Evaluations = evaluations,
        Failed = failed,
        LastFailure = lastFailure,
        Effects = [.. Enumerable.Repeat(new ParameterEffect(EffectVerdict.Unknown), x.Length)],
        Radius = Vec.Repeat(double.NaN, x.Length),
        StepLength = double.NaN,
    };
}
