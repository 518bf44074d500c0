using LanguageExt;

namespace Spsa.Rx;

/// <summary>The settings of <see cref="Optimize.Online"/>.</summary>
public sealed record OnlineOptions
{
    /// <summary>For each setting, in its own units, the furthest that a probe may lie from it or one update move it.</summary>
    /// <remarks>Give the largest change that the live system can be asked to serve. The probes are mostly much gentler.</remarks>
    public Vec Reach { get; init; }

    /// <summary>The settings' bounds and types, if they have any.</summary>
    public IReadOnlyList<Parameter> Parameters { get; init => field = [.. Require.NotNull(value)]; } = [];

    /// <summary>The seed of the directions.</summary>
    public Seed Seed { get; init; }

    /// <summary>These options, or everything that is wrong with them and a start.</summary>
    public Validation<string, OnlineOptions> Validate(Vec start) => Checks.All(this, Complaints(start));

    internal Parameter ParameterAt(int index) => Parameters.Count > 0 ? Parameters[index] : new($"x{index}");

    private IEnumerable<string?> Complaints(Vec start)
    {
        string? Count(int count, string what) =>
            count == start.Length ? null : $"The start has {start.Length} numbers, and {what} {count}. Make them agree.";

        string?[] sizes =
        [
            start.Length > 0 ? null : "The start is empty. Give at least one number.",
            Count(Reach.Length, "Reach"),
            Parameters.Count == 0 ? null : Count(Parameters.Count, "Parameters"),
        ];
        return Array.Exists(sizes, complaint => complaint is not null)
            ? sizes
            : start.SelectMany((x, i) => ParameterAt(i).Complaints(x).Concat(ReachComplaints(ParameterAt(i), Reach[i])));
    }

    private static IEnumerable<string?> ReachComplaints(Parameter parameter, double reach)
    {
        string? Unless(bool fine, FormattableString fault) =>
            fine ? null : $"'{parameter.Name}' {FormattableString.Invariant(fault)}";
        var positive = reach > 0 && double.IsFinite(reach);
        var step = parameter.Spacing;
        return
        [
            Unless(positive, $"has the reach {reach}. Give a finite number above 0."),
            Unless(!positive || reach >= step, $"moves in steps of {step}, but has the reach {reach}. Give it a step or more."),
            Unless(parameter.Choices.Count <= 2, $"is a choice with no order, which cannot be followed. Tune it with Minimize."),
        ];
    }
}
