namespace Spsa.Rx;

/// <summary>
/// Whether a constraint can still be met when its first whole numbers are chosen: 2b + 4c cannot make up an odd remainder.
/// </summary>
internal sealed class Divisibility
{
    // A remainder below this share of the larger number is taken for 0, and one below the second is 0 but for rounding.
    private const double Small = 1e-9;
    private const double Rounding = 1e-14;

    // A sum may miss a multiple by this share of the divisor, since its terms are rounded.
    private const double Leeway = 0.01;

    private readonly LinearConstraint constraint;

    // For each number of whole numbers chosen, the greatest common divisor of the steps of the rest. It is 0 if they have none.
    private readonly double[] divisors;
    private readonly int needed;

    /// <summary>The test of a constraint that has only whole numbers and multiples.</summary>
    /// <param name="constraint">The constraint.</param>
    /// <param name="steps">What a step of each whole number adds to its sum, in the order in which they are chosen.</param>
    public Divisibility(LinearConstraint constraint, double[] steps)
    {
        this.constraint = constraint;
        needed = 1 + Array.FindLastIndex(steps, step => step != 0);
        divisors = new double[needed];
        for (var chosen = needed - 1; chosen >= 0; chosen--)
        {
            var step = Math.Abs(steps[chosen]);
            divisors[chosen] = chosen == needed - 1 ? step : CommonDivisor(divisors[chosen + 1], step);
        }
    }

    /// <summary>False if no steps of the rest can bring the sum within its bounds.</summary>
    /// <param name="x">Parameters that are all whole.</param>
    /// <param name="chosen">How many of them may no longer change.</param>
    public bool Allows(Vec x, int chosen)
    {
        if (chosen >= needed)
        {
            return constraint.HoldsOnSteps(x);
        }

        var (sum, divisor) = (constraint.Coefficients.Dot(x), divisors[chosen]);
        var (fewest, most) = ((constraint.Min - sum) / divisor, (constraint.Max - sum) / divisor);
        return divisor == 0 || Math.Ceiling(fewest - Leeway) <= most + Leeway;
    }

    // Euclid's algorithm, for numbers such as 12.5 and 0.1 too.
    private static double CommonDivisor(double divisor, double step)
    {
        if (divisor == 0 || step == 0)
        {
            return divisor;
        }

        var larger = Math.Max(divisor, step);
        var (a, b) = (larger, Math.Min(divisor, step));
        while (b > Small * larger)
        {
            (a, b) = (b, Math.Abs(Math.IEEERemainder(a, b)));
        }

        var common = larger / Math.Round(larger / a);
        var smaller = Math.Min(divisor, step);
        return Math.Abs(Math.IEEERemainder(smaller, common)) <= Rounding * smaller ? common : 0;
    }
}
