using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>What a journal's lines add up to: the evaluations, the answers on the way, and where the run last began.</summary>
internal sealed class JournalContents(Vec start)
{
    // With each answer, how many evaluations and given measurements had come. It may rest on any of them.
    private readonly List<(int Restarts, long Step, Answer Answer, int Places)> history = [];
    private RestartPoint runStart = new(start, 0);
    private Requirement[] requirements = [];
    private int version;
    private Answer? result;
    private int placesAtResult;
    private int placesAtRestart;
    private (Answer Answer, Evaluation[] Evaluations)? givenUp;
    private bool endsWithAnswer;

    public StoredEvaluations Evaluations { get; } = new();

    /// <summary>The answers after each round, through every restart.</summary>
    public IEnumerable<Answer> History => history.Select(one => one.Answer);

    /// <summary>The budget that the run last had, or 0 if the journal does not say.</summary>
    public long Budget { get; private set; }

    /// <summary>The version of the header.</summary>
    public int FirstVersion { get; private set; }

    public int Restarts => runStart.Restarts;

    public long BeforeRestart => runStart.Evaluations;

    public long LastAnswerStep { get; private set; }

    /// <summary>Whether anything was asked or evaluated since the run began, or last restarted.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>Whether a value has been corrected, and the run has not evaluated, restarted or ended since.</summary>
    public bool IsCorrected { get; private set; }

    /// <summary>Whether the point of the last restart may have come from a value that was wrong.</summary>
    public bool StartIsInDoubt { get; private set; }

    /// <summary>The newest answer, with the counts as they are now.</summary>
    public Answer LastAnswer => result ?? (history.Count > 0 ? history[^1].Answer : Interim(runStart.Start, double.NaN, 0)) with
    {
        Evaluations = Evaluations.Count,
        Failed = Evaluations.Failed,
        LastFailure = Evaluations.LastFailure,
    };

    /// <summary>Earlier versions were written by other methods.</summary>
    public bool CanBeReplayed => version == JournalHeader.Version;

    /// <summary>The newest answer, with the reason why the run ended if the journal shows one.</summary>
    public Answer Stored => givenUp?.Answer ?? (version == 1 ? FinalAnswer(long.MaxValue) : null) ?? LastAnswer;

    /// <summary>The evaluations that <see cref="Stored"/> counts, and the given ones.</summary>
    public IEnumerable<Evaluation> Shown => givenUp?.Evaluations ?? Evaluations.All;

    /// <summary>The answer, if the run is over and this budget leaves too little to search on and confirm again.</summary>
    public Answer? FinalAnswer(long budget)
    {
        if (version == 1 && !IsCorrected)
        {
            Evaluation[][] rounds = [.. Evaluations.Rounds.Select(round => round.Evaluations)];
            return Evaluations.Count > 0 ? JournalVersion1.FinalAnswer(LastAnswer, start, budget, endsWithAnswer, rounds) : null;
        }

        var spent = result is not null && budget - Evaluations.Count <= Confirmation.Reserve(budget, result.Noise == 0) / 2;
        return spent || result?.Stop is StopReason.Converged or StopReason.Diverged ? result : null;
    }

    /// <summary>Where the part that can be replayed begins.</summary>
    /// <remarks>Confirmations of other budgets' answers are of no more use, but were paid for.</remarks>
    public RestartPoint BeginningFor(long budget)
    {
        var rounds = Evaluations.Rounds.ToList();
        var others = rounds.Where(one => one.Confirms != 0 && one.Confirms != budget).SelectMany(one => one.Evaluations).ToList();
        return runStart with
        {
            Evaluations = runStart.Evaluations + others.Count,
            Failed = runStart.Failed + others.Count(one => one.Failure is not null),
            Searched = others.Count == 0 ? 0 : rounds.Where(one => one.Confirms == 0).Sum(one => one.Evaluations.Length),
            Known = [.. Evaluations.Known],
        };
    }

    public void Apply(JsonObject line)
    {
        if (line.ContainsKey("given"))
        {
            var given = Read(line, "given") with { IsGiven = true };
            Evaluations.Give(given, line["rounds"] is { } rounds ? Count(rounds) : null, (string?)line["id"]);
            HasBegun |= line.ContainsKey("rounds");
            givenUp = null;
            return;
        }

        endsWithAnswer = line.ContainsKey("answer");
        Budget = Count(line["budget"] ?? Budget);
        givenUp = null;
        if (line.ContainsKey("format") || line.ContainsKey("restart"))
        {
            Begin(line);
        }
        else if (line.ContainsKey("correct"))
        {
            ForgetAnswersAfter(Evaluations.Correct((string)Need(line["correct"])!, Read(line, "x")));
        }
        else if (line.ContainsKey("budget"))
        {
            result = null;
        }
        else
        {
            HasBegun = true;
            Continue(line);
        }
    }

    private void Begin(JsonObject line)
    {
        var overlap = checked((int)Count(line["overlap"] ?? 0L));
        runStart = line.ContainsKey("restart")
            ? new(Point(line["restart"], start.Length), overlap, runStart.Restarts + 1, Evaluations.Count, Evaluations.Failed)
            : new(start, overlap);
        version = (int)(line["version"] ?? 1);
        requirements = FirstVersion == 0 ? StoredRequirement.AllOf(line) : requirements;
        FirstVersion = FirstVersion == 0 ? version : FirstVersion;
        LastAnswerStep = 0;
        HasBegun = false;
        result = null;
        IsCorrected = false;
        StartIsInDoubt = false;
        placesAtRestart = Evaluations.Places;
        Evaluations.Restart();
        if (line.ContainsKey("value"))
        {
            history.Add((Restarts, 0, Interim(runStart.Start, OrNaN(line["value"]), Evaluations.Count), Evaluations.Places));
        }

        if (!CanBeReplayed)
        {
            Evaluations.Ids.Reuse();
        }
    }

    private void Continue(JsonObject line)
    {
        if (line.ContainsKey("retry"))
        {
            givenUp = (LastAnswer with { Stop = StopReason.KeepsFailing }, [.. Evaluations.All]);
            Void(Count(line["retry"]));
        }
        else if (line.ContainsKey("result"))
        {
            result = StoredAnswer.From(Need(line["result"]), start.Length, requirements);
            placesAtResult = Evaluations.Places;
            IsCorrected = false;
        }
        else if (line.ContainsKey("asked"))
        {
            Evaluations.Ids.Ask((string)Need(line["asked"])!, Read(line, "x"));
        }
        else if (endsWithAnswer)
        {
            AddAnswer(line);
        }
        else
        {
            AddEvaluation(line);
        }
    }

    private void AddAnswer(JsonObject line)
    {
        var x = Point(line["answer"], start.Length);
        LastAnswerStep = Count(line["step"]);
        var value = version == 1
            ? JournalVersion1.ValueNear(x, Evaluations.OfSearch(LastAnswerStep), history.LastOrDefault().Answer)
            : OrNaN(line["value"]);
        var answer = Interim(x, value, Count(line["evaluations"] ?? Evaluations.Count));
        history.Add((Restarts, LastAnswerStep, answer, Evaluations.Places));
    }

    private void AddEvaluation(JsonObject line)
    {
        var confirms = Count(line["confirms"] ?? 0L);
        var step = Count(line["step"]);
        var index = (int)Need(line["index"]);
        var id = (string?)line["id"] ?? Question.IdOf(confirms, step, index);
        if (Evaluations.Add(confirms, step, index, id, Read(line, "x")))
        {
            result = null;
            IsCorrected = false;
        }
    }

    private void ForgetAnswersAfter(int place)
    {
        IsCorrected = true;
        StartIsInDoubt |= place < placesAtRestart;
        runStart = StartIsInDoubt ? runStart with { Start = start } : runStart;
        result = place < placesAtResult ? null : result;
        history.RemoveAll(one => place < one.Places);
        LastAnswerStep = history.FindLast(one => one.Restarts == Restarts).Step;
    }

    private Evaluation Read(JsonObject line, string key) => EvaluationLines.Read(line, key, start.Length, requirements.Length);

    private void Void(long fromStep)
    {
        Evaluations.Void(fromStep, Budget);
        history.RemoveAll(one => one.Restarts == Restarts && one.Step >= fromStep);
        LastAnswerStep = Math.Min(LastAnswerStep, fromStep - 1);
    }

    private Answer Interim(Vec x, double value, long evaluations) => new()
    {
        X = x,
        Value = value,
        StandardError = double.NaN,
        Noise = double.NaN,
        Requirements = Array.ConvertAll(requirements, RequirementResult.Unmeasured),
        Evaluations = evaluations,
        Failed = Evaluations.Failed,
        LastFailure = Evaluations.LastFailure,
        Effects = [.. Enumerable.Repeat(new ParameterEffect(EffectVerdict.Unknown), x.Length)],
        Radius = Vec.Repeat(double.NaN, x.Length),
        StepLength = double.NaN,
    };
}
