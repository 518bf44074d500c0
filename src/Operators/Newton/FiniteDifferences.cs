using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>A pair of values along each variable about one point, all of one group, and the derivatives that they give.</summary>
/// <param name="Objective">Measures further points of that group.</param>
/// <param name="Centre">The point.</param>
/// <param name="Radii">Each pair's radius.</param>
/// <param name="Value">The value at the point.</param>
/// <param name="Pairs">The pairs.</param>
internal sealed record FiniteDifferences(
    Func<Vec, double> Objective, Vec Centre, Vec Radii, double Value, ImmutableArray<Pair> Pairs)
{
    // Values are good to this share of their size.
    private const double RoundingShare = 1e-14;

    public Vec Slope => Vec.Generate(Centre.Length, i => Pairs[i].Odd / Radii[i]);

    /// <summary>The error that rounding may leave in a value.</summary>
    public double Rounding => RoundingShare * (Math.Abs(Value) + Pairs.Max(pair => Math.Abs(pair.Odd) + Math.Abs(pair.Rise)));

    /// <summary>Takes 2d + 1 values. Null if one fails.</summary>
    public static FiniteDifferences? At(Func<Vec, double> objective, Vec centre, Vec radii)
    {
        var value = objective(centre);
        if (!double.IsFinite(value))
        {
            return null;
        }

        double Along(int axis, int sign) => objective(centre.With(axis, centre[axis] + (sign * radii[axis])));
        var pairs = Enumerable.Range(0, centre.Length).Select(axis => Pair.Of(Along(axis, 1), Along(axis, -1), value));
        var differences = new FiniteDifferences(objective, centre, radii, value, [.. pairs]);
        return differences.Slope.IsFinite ? differences : null;
    }

    /// <summary>Takes one more value for each two variables, or two, which cancel the cubic terms. A failure gives NaN.</summary>
    public SymmetricMatrix Hessian(bool bothSides) => SymmetricMatrix.Generate(Centre.Length, (i, j) =>
    {
        if (i == j)
        {
            return 2 * Pairs[i].Rise / Radii[i] / Radii[i];
        }

        var mixed = bothSides ? (Mixed(i, j, 1) + Mixed(i, j, -1)) / 2 : Mixed(i, j, 1);
        return mixed / Radii[i] / Radii[j];
    });

    // f(x + u + v) − f(x + u) − f(x + v) + f(x), which is uᵀHv on a quadratic.
    private double Mixed(int i, int j, int sign)
    {
        double Change(int axis) => Pairs[axis].Rise + (sign * Pairs[axis].Odd);
        var corner = Vec.Generate(Centre.Length, k => k == i || k == j ? Centre[k] + (sign * Radii[k]) : Centre[k]);
        return Objective(corner) - Value - Change(i) - Change(j);
    }
}
