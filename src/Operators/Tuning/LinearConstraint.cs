using System.Globalization;

namespace Spsa.Rx;

/// <summary>
/// A linear constraint: Min ≤ Σ coefficient·x ≤ Max. It holds, to rounding, at every point that is evaluated or returned.
/// </summary>
/// <param name="Coefficients">One for each parameter. It must be 0 for a choice, and for a log-scaled real number.</param>
public sealed record LinearConstraint(Vec Coefficients)
{
    private const int MostConstraints = 200;

    // A message suggests a start only if it changes no more parameters than this.
    private const int MostChangesShown = 20;

    // The square of a larger number could overflow.
    private const double Largest = 1e150;

    // A start is typed with a limited number of digits.
    private const double Tolerance = 1e-10;

    // Whole numbers and multiples lose no digits in typing. Only their sum is rounded, as 0.1 + 0.2 is, by this for each term.
    private const double ToleranceOfSteps = 4e-16;

    private const string NoWholePoint =
        "No point of whole numbers and multiples was found that meets all the constraints and the bounds, though fractions do. "
        + "Loosen or remove one, or start at such a point if you know one.";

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
    internal static IEnumerable<string> Complaints(
        IReadOnlyList<LinearConstraint> all, IReadOnlyList<Parameter> parameters, Vec start)
    {
        string Named(int k) => all[k].Name is { } name ? $"The constraint '{name}'" : $"Constraint {k + 1}";
        string? FaultOf(int k) => all[k].Fault(parameters) is { } fault ? $"{Named(k)} {fault}" : null;
        if (all.Count > MostConstraints)
        {
            var cure = $"Give at most {MostConstraints}, and write those on one parameter as its bounds.";
            return [$"There are {all.Count} constraints. {cure}"];
        }

        var faults = Enumerable.Range(0, all.Count).Select(FaultOf).OfType<string>().ToList();
        if (faults.Count > 0)
        {
            return faults;
        }

        var broken = Enumerable.Range(0, all.Count).Where(k => !all[k].NearlyHolds(start, parameters)).ToList();
        if (broken.Count == 0)
        {
            return [];
        }

        var space = Space.Of(parameters, start, all);
        if (space.Nearest() is not { } nearest)
        {
            return space.HasRealSolution()
                ? [NoWholePoint]
                : ["No point meets all the constraints and the bounds together. Loosen or remove one."];
        }

        string Digits(int i) => parameters[i].Spacing > 0 ? "R" : "G12";
        var changes = Enumerable.Range(0, parameters.Count)
            .Where(i => nearest[i] != start[i])
            .Select(i => $"{parameters[i].Name}={nearest[i].ToString(Digits(i), CultureInfo.InvariantCulture)}")
            .ToList();
        var example = changes.Count <= MostChangesShown ? $", such as with {string.Join(',', changes)}" : "";
        return changes.Count == 0 ? [] : [$"{Named(broken[0])} does not hold at the start. Start where all of them do{example}."];
    }

    /// <summary>Whether it has a parameter that takes any value.</summary>
    internal bool HasReals(IReadOnlyList<Parameter> parameters) =>
        parameters.Where((_, i) => Coefficients[i] != 0).Any(one => one.Spacing == 0 && one.Min < one.Max);

    /// <summary>Whether it holds as nearly as can be asked of a point that was typed.</summary>
    internal bool NearlyHolds(Vec x, IReadOnlyList<Parameter> parameters) =>
        HasReals(parameters) ? HoldsWithin(Tolerance, x) : HoldsOnSteps(x);

    /// <summary>Whether it holds, if it has only whole numbers and multiples.</summary>
    internal bool HoldsOnSteps(Vec x) => HoldsWithin(ToleranceOfSteps * x.Length, x);

    /// <summary>Whether Σaᵢxᵢ lies within tolerance·Σ|aᵢxᵢ| of its bounds.</summary>
    internal bool HoldsWithin(double tolerance, Vec x)
    {
        var sum = Coefficients.Dot(x);
        var excess = Math.Abs(sum - Math.Clamp(sum, Min, Max));
        return excess == 0 || excess <= tolerance * Coefficients.Map(x, (a, value) => Math.Abs(a * value)).Sum();
    }

    internal string? Fault(IReadOnlyList<Parameter> parameters)
    {
        if (Coefficients.Length != parameters.Count)
        {
            return $"has {Coefficients.Length} coefficients. Give one for each of the {parameters.Count} parameters.";
        }

        var boundsAreSound = Min <= Max && Min <= Largest && Max >= -Largest;
        if (!Coefficients.IsWithin(Largest) || !boundsAreSound)
        {
            return "needs finite coefficients, and a min that is at most its max.";
        }

        if (Coefficients.IsWithin(0))
        {
            return "depends on no parameter. Remove it.";
        }

        var used = parameters.Where((parameter, i) => Coefficients[i] != 0 && parameter.Min < parameter.Max);
        return used.Select(Unfit).FirstOrDefault(fault => fault is not null);
    }

    // What keeps a parameter out of a constraint, if anything does.
    private static string? Unfit(Parameter parameter) => parameter switch
    {
        { Type: ParameterType.Choice } =>
            $"has '{parameter.Name}', which is a choice. Labels have no sum: make it an integer, or leave it out.",
        { IsLogScaled: true, Spacing: 0 } =>
            $"has '{parameter.Name}', which is log-scaled. Make it real, or leave the constraint out and let evaluations fail.",
        _ => null,
    };
}
