using LanguageExt;

namespace Spsa.Rx;

/// <summary>
/// The settings of a run. The answer depends on the seed and on how far evaluations overlap.
/// Only <see cref="MaxTime"/> makes it depend on timing.
/// </summary>
public sealed record OptimizeOptions
{
    private const int LargestRound = 50_000_000;
    private const int MostRequirements = 20;

    private readonly int? overlap;

    /// <summary>The most calls of the objective, calibration and failures included.</summary>
    public required long Budget { get; init; }

    /// <summary>The seed of all randomness.</summary>
    public Seed Seed { get; init; } = 1;

    /// <summary>Names, bounds, types and scales: one for each coordinate of the start, or none.</summary>
    public IReadOnlyList<Parameter> Parameters { get; init => field = [.. value]; } = [];

    /// <summary>Linear constraints, which hold together with the bounds. The start must meet them.</summary>
    public IReadOnlyList<LinearConstraint> Constraints { get; init => field = [.. value]; } = [];

    /// <summary>Limits on the means of further outputs, which the objective gives in its <see cref="Observation"/>.</summary>
    /// <remarks>The start need not meet them. There may be up to 20. Duels take none.</remarks>
    public IReadOnlyList<Requirement> Requirements { get; init => field = [.. value]; } = [];

    /// <summary>The names of the cases, up to 100,000, whose mean is the goal. Each question has one of them.</summary>
    public IReadOnlyList<string> Instances { get; init => field = [.. value]; } = [];

    /// <summary>The run stops once fresh evaluations show that the value is this good.</summary>
    /// <remarks>In duels the value is measured from the start's.</remarks>
    public double? Target { get; init; }

    /// <summary>The search stops in time to confirm its answer by then, and whatever still runs then is cancelled.</summary>
    /// <remarks>It counts from the call, so a journal's run gets it anew. <see cref="AskTell"/> takes no notice of it.</remarks>
    public TimeSpan? MaxTime { get; init; }

    /// <summary>The clock of <see cref="MaxTime"/>, for an objective that takes simulated time.</summary>
    public TimeProvider TimeProvider { get; init => field = Require.NotNull(value, nameof(TimeProvider)); } = TimeProvider.System;

    /// <summary>
    /// If above 1, at least this many pairs can be evaluated at once, and the answer does not depend on the jobs.
    /// </summary>
    public int Batch { get; init; } = 1;

    /// <summary>The most evaluations under way at once.</summary>
    public int Jobs { get; init; } = 1;

    /// <summary>
    /// How many evaluations may be asked for beyond the oldest unfinished round. A journal keeps the value that it began with.
    /// </summary>
    /// <remarks>
    /// By default it is twice the batch, if that is above 1, or else enough to keep the jobs busy, up to an eighth of the budget.
    /// </remarks>
    public int Overlap { get => overlap ?? (int)DefaultOverlap; init => overlap = value; }

    /// <summary>Whether rare wild values are kept from steering the search. Turn it off when rare events are the point.</summary>
    public bool TameOutliers { get; init; } = true;

    /// <summary>The method: <see cref="Tuner.Auto"/>, or one of your own.</summary>
    /// <remarks>To resume from a journal exactly, it must be a pure function of its search.</remarks>
    public Func<SearchContext, IObservable<Iterate>> Pipeline { get; init => field = Require.NotNull(value, nameof(Pipeline)); } =
        Tuner.Auto;

    /// <summary>A file that records each evaluation before it is used. Running again with it carries on.</summary>
    public string? Journal { get; init; }

    /// <summary>Any text that identifies the objective. A journal that has another is refused.</summary>
    public string? ObjectiveName { get; init; }

    /// <summary>Earlier measurements, at most 100,000. They cost no budget, and may lie beyond the bounds.</summary>
    /// <remarks>A journal keeps them, but adds none whose point and value it has already. Duels take none.</remarks>
    public IReadOnlyList<Evaluation> Given { get; init => field = [.. value]; } = [];

    /// <summary>Told once of each evaluation, given ones and those in the journal too. Its calls never overlap.</summary>
    public Action<Evaluation>? OnEvaluation { get; init; }

    /// <summary>Whether each evaluation compares two points.</summary>
    internal bool Duels { get; init; }

    /// <summary>The jobs that the overlap keeps busy. A queue of workers has far more jobs than that.</summary>
    internal int BusyJobs => Math.Min(Jobs, 1 + (Overlap / 2));

    private long DefaultOverlap => Batch > 1 ? 2L * Batch : Math.Min(4L * (Jobs - 1), Math.Max(1, Budget / 8));

    /// <summary>These options, or everything that is wrong with them and the start.</summary>
    public Validation<string, OptimizeOptions> Validate(Vec start) =>
        Checks.All(this, Complaints(start)).Bind(_ => Checks.All(this, ConstraintComplaints(start)));

    /// <summary>
    /// The nearest point that meets the constraints. With whole numbers in them, the nearest that a bounded search finds.
    /// There is none if they are impossible, or if something else is wrong with the settings.
    /// </summary>
    /// <param name="point">A point within the bounds.</param>
    public Option<Vec> NearestFeasible(Vec point)
    {
        var isSound = Complaints(point).All(complaint => complaint is null)
            && Constraints.All(one => one.Fault(Describe(point)) is null);
        if (!isSound)
        {
            return Option<Vec>.None;
        }

        return Constraints.Count == 0 ? point : Space.Of(Describe(point), point, Constraints).Nearest().ToOption();
    }

    internal IReadOnlyList<Parameter> Describe(Vec start) =>
        Parameters.Count > 0 ? Parameters : [.. start.Select((_, i) => new Parameter($"x{i}"))];

    private IEnumerable<string> ConstraintComplaints(Vec start) =>
        Constraints.Count == 0 ? [] : LinearConstraint.Complaints(Constraints, Describe(start), start);

    private IEnumerable<string?> Complaints(Vec start) =>
    [
        Budget >= 1 ? null : "The budget must be at least 1.",
        Batch >= 1 ? null : "The batch must be at least 1.",
        Jobs >= 1 ? null : "There must be at least 1 job.",
        Overlap >= 0 || overlap is null ? null : "The overlap must be 0 or more.",
        start.Length > 0 ? null : "The start is empty. Give at least one number.",
        (long)Batch * start.Length <= LargestRound / 2
            ? null
            : $"The batch times the parameters is over {LargestRound / 2}. Lower the batch.",
        Parameters.Count == 0 || Parameters.Count == start.Length
            ? null
            : $"There are {Parameters.Count} parameters, but the start has {start.Length} numbers.",
        .. Describe(start).Take(start.Length).SelectMany((parameter, i) => parameter.Complaints(start[i])),
        Target is null || double.IsFinite(Target.Value) ? null : "The target must be a finite number.",
        MaxTime is null || MaxTime > TimeSpan.Zero ? null : "The most time must be above 0.",
        Requirements.Count <= MostRequirements
            ? null
            : $"There are {Requirements.Count} requirements. Give at most {MostRequirements}.",
        Requirements.Count == 0 || !Duels ? null : "A run of duels takes no requirements. Leave them out.",
        Requirements.All(one => double.IsFinite(one?.Limit ?? double.NaN)) ? null : "Each requirement needs a finite limit.",
        .. InstanceOrder.Complaints(Instances),
        .. GivenEvaluations.Complaints(this, Describe(start)),
    ];
}
