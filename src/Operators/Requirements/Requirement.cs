using static System.FormattableString;

namespace Spsa.Rx;

/// <summary>A limit on the mean of an output that is measured beside the value. Only probes may break it.</summary>
public sealed record Requirement
{
    private Requirement(string text, double limit, bool isUpper) => (Text, Limit, IsUpper) = (text, limit, isUpper);

    /// <summary>What it says, for people, such as <c>psnr &gt;= 37</c>. A journal that has another text is refused.</summary>
    public string Text { get; init => field = Require.NotNull(value, nameof(Text)); }

    /// <summary>The limit.</summary>
    public double Limit { get; }

    /// <summary>Whether the limit is the most that is allowed, and not the least.</summary>
    public bool IsUpper { get; }

    /// <summary>The mean of the output with this name must be at least so much.</summary>
    public static Requirement AtLeast(string name, double limit) =>
        new(Invariant($"{Require.NotNull(name)} >= {limit}"), limit, isUpper: false);

    /// <summary>The mean of the output with this name must be at most so much.</summary>
    public static Requirement AtMost(string name, double limit) =>
        new(Invariant($"{Require.NotNull(name)} <= {limit}"), limit, isUpper: true);

    /// <summary>By how much an output lies beyond the limit. It is negative within it.</summary>
    internal double Excess(double output) => IsUpper ? output - Limit : Limit - output;

    internal double Output(double excess) => IsUpper ? Limit + excess : Limit - excess;
}

/// <summary>How an answer stands with a requirement.</summary>
/// <param name="Requirement">The requirement.</param>
/// <param name="Value">The mean of its output over fresh evaluations at the answer. NaN until the run ends.</param>
/// <param name="StandardError">The standard error of that: 0 without noise, and NaN if it is unknown.</param>
public sealed record RequirementResult(Requirement Requirement, double Value, double StandardError)
{
    /// <summary>Whether the value is within the limit, or less than two standard errors beyond it.</summary>
    /// <remarks>An error that comes only from a few values far beyond the limit does not excuse all the others.</remarks>
    public bool IsMet => !IsShownBroken && IsWithin(Requirement.Excess(Value), StandardError);

    internal bool IsShownBroken { get; init; }

    internal static bool IsWithin(double excess, double error) => excess <= 0 || excess < 2 * error;

    internal static RequirementResult Unmeasured(Requirement requirement) => new(requirement, double.NaN, double.NaN);
}
