using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>One estimate of the Hessian, along directions ξ and η: δ·(ηξᵀ + ξηᵀ) / (4c²·Var(η)·Var(ξ)).</summary>
/// <remarks>δ is the second difference [y(x + cξ + cη) − y(x + cξ)] − [y(x − cξ + cη) − y(x − cξ)].</remarks>
/// <param name="Value">The estimate.</param>
/// <param name="Rounding">How much of its 1-norm may be due to rounding.</param>
internal readonly record struct HessianSample(Matrix<double> Value, double Rounding)
{
    // Two roundings in each of the four values, for each √d: an objective adds up about d terms, whose errors partly cancel.
    private const double Roundings = 8;

    // √ε. On a quadratic, second differences drown in rounding once they are this share of the first differences.
    // Holding them to it also catches rounding that the values do not show, such as that of a large term which cancels.
    private const double RootEpsilon = 1.0 / (1 << 26);

    /// <summary>Takes the two further measurements.</summary>
    public static HessianSample Measure(Measurement measured, Oracle oracle, Perturbation source)
    {
        var probe = measured.Probe;
        var isOnePair = probe is { Stencil: Stencil.BothSides, Count: 2 };
        Require.That(isOnePair, probe, "made by ProbeBothSides, with a batch of 1", "probes");
        var c = probe.Radius;
        var second = source.Draw(probe.At.Step + 1, probe.At.X.Length);
        double Moved(int side) => oracle.Measure(probe[side] with { X = probe[side].X.AddScaled(c, second), Index = 2 + side });

        var (plus, minus) = (measured.Values[0], measured.Values[1]);
        var (movedPlus, movedMinus) = (Moved(0), Moved(1));
        var difference = (movedPlus - plus) - (movedMinus - minus);
        var divisor = 4 * c * c * source.Variance * probe.Direction.Variance;
        var outer = second.ToMathNet().OuterProduct(probe.Direction.Value.ToMathNet());
        var symmetric = outer + outer.Transpose();

        // A difference that is all rounding adds no more error than its own size, doubled here to leave a margin.
        var error = Math.Min(RoundingOf([plus, minus, movedPlus, movedMinus], probe.At.X, c), 2 * Math.Abs(difference));

        // An entry that underflows is itself rounded, by up to the least number.
        var underflow = second.Length * double.Epsilon;
        return new(difference / divisor * symmetric, (error / divisor * symmetric.L1Norm()) + underflow);
    }

    /// <summary>The share of a first difference below which a second difference may be all rounding.</summary>
    public static double LeastShareOfSlope(Vec x, double radius)
    {
        var ofCoordinates = RelativeError(x) * (x.MaxNorm() / Math.Abs(radius));
        return RootEpsilon + ofCoordinates;
    }

    private static double RoundingOf(Vec values, Vec x, double radius)
    {
        var ofValues = (RelativeError(x) * values.MaxNorm()) + (Roundings * double.Epsilon);
        var ofSlope = LeastShareOfSlope(x, radius) * (values.Max() - values.Min());
        return ofValues + ofSlope;
    }

    private static double RelativeError(Vec x) => Roundings * Math.Sqrt(x.Length) * Precision.PositiveDoublePrecision;
}
