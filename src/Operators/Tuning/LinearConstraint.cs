using System.Globalization;

namespace Spsa.Rx;

/// <summary>
/// A linear constraint: Min ≤ Σ coefficient·x ≤ Max. It holds, to rounding, at every point that is evaluated or returned.
/// </summary>
/// <param name="Coefficients">One for each parameter. Those that are not 0 must be of real parameters, or fixed ones.</param>
public sealed record LinearConstraint(Vec Coefficients)
{
    private const int MostConstraints = 200;

    // A message suggests a start only if it changes no more parameters than this.
    private const int MostChangesShown = 20;

    // The square of a larger number could overflow.
    private const double Largest = 1e150;

    // A start is typed with a limited number of digits.
    private const double Tolerance = 1e-10;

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

        var broken = Enumerable.Range(0, all.Count).Where(k => !all[k].NearlyHolds(start)).ToList();
        if (broken.Count == 0)
        {
            return [];
        }

        if (Space.Of(parameters, start, all).Nearest() is not { } nearest)
        {
            return ["No point meets all the constraints and the bounds together. Loosen or remove one."];
        }

        var changes = Enumerable.Range(0, parameters.Count)
            .Where(i => nearest[i] != start[i])
            .Select(i => string.Create(CultureInfo.InvariantCulture, $"{parameters[i].Name}={nearest[i]:G12}"))
            .ToList();
        var example = changes.Count <= MostChangesShown ? $", such as with {string.Join(',', changes)}" : "";
        return changes.Count == 0 ? [] : [$"{Named(broken[0])} does not hold at the start. Start where all of them do{example}."];
    }

    /// <summary>Whether Σaᵢxᵢ lies within Tolerance·Σ|aᵢxᵢ| of its bounds.</summary>
    internal bool NearlyHolds(Vec x)
    {
        var sum = Coefficients.Dot(x);
        var excess = Math.Abs(sum - Math.Clamp(sum, Min, Max));
        var sizeOfTerms = Coefficients.Map(x, (a, value) => Math.Abs(a * value)).Sum();
        return excess <= Tolerance * sizeOfTerms;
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

        const string Cure = "Make it real, or leave the constraint out and let evaluations fail beyond it.";
        var unfit = parameters.Where((parameter, i) => Coefficients[i] != 0 && KindOf(parameter) is not null).FirstOrDefault();
        return unfit is null ? null : $"has '{unfit.Name}', which is {KindOf(unfit)}. {Cure}";
    }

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
