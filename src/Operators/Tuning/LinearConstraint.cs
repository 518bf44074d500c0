using System.Globalization;

namespace Spsa.Rx;

/// <summary>A linear constraint: Min ≤ Σ coefficient·x ≤ Max. It holds, to rounding, at every point that is evaluated or returned.</summary>
/// <param name="Coefficients">One for each parameter. Those that are not 0 must be of real parameters, or fixed ones.</param>
public sealed record LinearConstraint(Vec Coefficients)
{
    /// <summary>The least that the sum may be.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The most that it may be. If it equals <see cref="Min"/>, the constraint is an equality.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>What messages call it. By default, its number.</summary>
    public string? Name { get; init; }

    /// <summary>Σ coefficient·x = value.</summary>
    public static LinearConstraint EqualTo(Vec coefficients, double value) => new(coefficients) { Min = value, Max = value };

    /// <summary>Σ coefficient·x ≤ value.</summary>
    public static LinearConstraint AtMost(Vec coefficients, double value) => new(coefficients) { Max = value };

    /// <summary>Σ coefficient·x ≥ value.</summary>
    public static LinearConstraint AtLeast(Vec coefficients, double value) => new(coefficients) { Min = value };

    /// <summary>What is wrong with some constraints, for parameters and a start that are sound.</summary>
    internal static IEnumerable<string> Complaints(IReadOnlyList<LinearConstraint> all, IReadOnlyList<Parameter> parameters, Vec start)
    {
        const int Most = 200;
        string Named(int k) => all[k].Name is { } name ? $"The constraint '{name}'" : $"Constraint {k + 1}";
        if (all.Count > Most)
        {
            return [$"There are {all.Count} constraints. Give at most {Most}, and write those on one parameter as its bounds."];
        }

        if (all.Select((one, k) => one.Fault(parameters) is { } fault ? $"{Named(k)} {fault}" : null).OfType<string>().ToList() is [_, ..] faults)
        {
            return faults;
        }

        if (Enumerable.Range(0, all.Count).Where(k => !all[k].NearlyHolds(start)).ToList() is not [var broken, ..])
        {
            return [];
        }

        var nearest = Space.Of(parameters, start, all).Nearest();
        var changes = parameters.Select((parameter, i) => nearest is { } x && x[i] != start[i] ? string.Create(CultureInfo.InvariantCulture, $"{parameter.Name}={x[i]:G12}") : null).OfType<string>().ToList();
        return nearest is not null && changes.Count == 0 ? [] : [nearest is null
            ? "No point meets all the constraints and the bounds together. Loosen or remove one."
            : $"{Named(broken)} does not hold at the start. Start where all of them do{(changes.Count <= 20 ? $", such as with {string.Join(',', changes)}" : "")}."];
    }

    // A start is typed with a limited number of digits.
    internal bool NearlyHolds(Vec x) =>
        Coefficients.Dot(x) is var sum && Math.Abs(sum - Math.Clamp(sum, Min, Max)) <= 1e-10 * Coefficients.Map(x, (a, value) => Math.Abs(a * value)).Sum();

    internal string? Fault(IReadOnlyList<Parameter> parameters) =>
        Coefficients.Length != parameters.Count ? $"has {Coefficients.Length} coefficients. Give one for each of the {parameters.Count} parameters."
        : !Coefficients.IsWithin(1e150) || !(Min <= Max) || Min > 1e150 || Max < -1e150 ? "needs finite coefficients, and a min that is at most its max."
        : Coefficients.IsWithin(0) ? "depends on no parameter. Remove it."
        : parameters.Where((parameter, i) => Coefficients[i] != 0 && KindOf(parameter) is not null).FirstOrDefault() is { } other
            ? $"has '{other.Name}', which is {KindOf(other)}. "
                + "Make it real, or leave the constraint out and let evaluations fail beyond it."
        : null;

    // What keeps a parameter out of a constraint, if anything does.
    private static string? KindOf(Parameter parameter) => parameter switch
    {
        _ when parameter.Min == parameter.Max => null,
        { Type: ParameterType.Choice } => "a choice",
        { IsWhole: true } => "an integer",
        { IsLogScaled: true } => "log-scaled",
        { MultipleOf: not null } => "kept to multiples",
        _ => null,
    };
}
