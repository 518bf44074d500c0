namespace Spsa.Rx;

/// <summary>What a journal holds at one moment. Reading it changes nothing, and works while a run is writing it.</summary>
public sealed class JournalSnapshot
{
    private readonly JournalContents contents;

    private JournalSnapshot(JournalContents contents, (Goal Goal, Vec Start, OptimizeOptions Options) problem, bool inUse)
    {
        this.contents = contents;
        Goal = problem.Goal;
        Start = problem.Start;
        Options = problem.Options with { Budget = contents.Budget, Duels = false };
        ByDuels = problem.Options.Duels;
        InUse = inUse;
        History = [.. contents.History];
        Answer = contents.Stored with { FreshStarts = contents.Restarts };
        Evaluations = [.. contents.Shown];
    }

    /// <summary>Whether the run minimises or maximises.</summary>
    public Goal Goal { get; }

    /// <summary>Where it began.</summary>
    public Vec Start { get; }

    /// <summary>
    /// The settings that carry on with it, in <see cref="AskTell"/> for example. The budget is 0 if the journal is of version 1,
    /// which has none.
    /// </summary>
    public OptimizeOptions Options { get; }

    /// <summary>Whether its evaluations are duels.</summary>
    public bool ByDuels { get; }

    /// <summary>Whether a run has it open.</summary>
    public bool InUse { get; }

    /// <summary>The version of the format in which it was begun. Before version 3, questions were not recorded.</summary>
    public int Version => contents.FirstVersion;

    /// <summary>Every evaluation in the order in which it came, through every restart, and the given measurements too.</summary>
    public IReadOnlyList<Evaluation> Evaluations { get; }

    /// <summary>The answer after each round.</summary>
    public IReadOnlyList<Answer> History { get; }

    /// <summary>The final answer, or else the newest, whose <c>Stop</c> is <see cref="StopReason.None"/>.</summary>
    public Answer Answer { get; }

    /// <summary>Reads a journal.</summary>
    /// <exception cref="JournalException">It is missing, empty or damaged.</exception>
    public static JournalSnapshot Read(string path)
    {
        Require.NotNull(path);
        using var file = LineFile.ToRead(path, out var inUse);
        (Goal, Vec Start, OptimizeOptions Options)? problem = null;
        var contents = Journal.Read(file, path, header =>
        {
            problem = JournalHeader.Problem(header);
            return problem.Value.Start;
        });
        return contents is not null && problem is var (goal, start, options)
            ? new(contents, (goal, start, options with { Journal = path }), inUse)
            : throw new JournalException(path, "The journal is empty. Wait for its run to begin, or name another.");
    }

    /// <summary>
    /// The value that the question with this <see cref="Question.Id"/> was given: NaN if it failed, and null if it has none.
    /// </summary>
    /// <remarks>The given measurements among <see cref="Evaluations"/> have the ids g1, g2 and so on.</remarks>
    public double? ValueOf(string id) => contents.Evaluations.Named(id)?.Value;
}
