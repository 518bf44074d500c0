using LanguageExt;

namespace Spsa.Rx;

/// <summary>The settings of a run. The answer depends on the seed and the batch, and never on the jobs or on timing.</summary>
public sealed record OptimizeOptions
{
    private const int LargestRound = 50_000_000;

    /// <summary>The most calls of the objective, calibration and failures included.</summary>
    public required long Budget { get; init; }

    /// <summary>The seed of all randomness.</summary>
    public Seed Seed { get; init; } = 1;

    /// <summary>Names, bounds, types and scales: one for each coordinate of the start, or none.</summary>
    public IReadOnlyList<Parameter> Parameters { get; init => field = [.. value]; } = [];

    /// <summary>The least number of perturbation pairs in a round, all of which can be evaluated at once.</summary>
    public int Batch { get; init; } = 1;

    /// <summary>The most evaluations under way at once.</summary>
    public int Jobs { get; init; } = 1;

    /// <summary>A file that records each evaluation before it is used. Running again with it carries on.</summary>
    public string? Journal { get; init; }

    /// <summary>Any text that identifies the objective. A journal that has another is refused.</summary>
    public string? ObjectiveName { get; init; }

    /// <summary>These options, or everything that is wrong with them and the start.</summary>
    public Validation<string, OptimizeOptions> Validate(Vec start) => Checks.All(this, [
        Budget >= 1 ? null : "The budget must be at least 1.",
        Batch >= 1 ? null : "The batch must be at least 1.",
        Jobs >= 1 ? null : "There must be at least 1 job.",
        start.Length > 0 ? null : "The start is empty. Give at least one number.",
        (long)Batch * start.Length <= LargestRound / 2 ? null : $"The batch times the parameters is over {LargestRound / 2}. Lower the batch.",
        Parameters.Count == 0 || Parameters.Count == start.Length ? null : $"There are {Parameters.Count} parameters, but the start has {start.Length} numbers.",
        .. Describe(start).Take(start.Length).SelectMany((parameter, i) => parameter.Complaints(start[i])),
    ]);

    internal IReadOnlyList<Parameter> Describe(Vec start) => Parameters.Count > 0 ? Parameters : [.. start.Select((_, i) => new Parameter($"x{i}"))];
}
