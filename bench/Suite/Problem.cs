using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static Spsa.Rx.Suite.SmoothFunctions;

namespace Spsa.Rx.Suite;

/// <summary>A test function at one dimension, with its start and its least value.</summary>
internal sealed record Problem(string Name, Func<Vec, double> F, Vec Start, double Least = 0)
{
    public double Gap => F(Start) - Least;

    /// <summary>The six problems on which the peers were scored.</summary>
    public static Problem[] Standard(int d) =>
    [
        new("sphere", x => x.Dot(x), Vec.Repeat(1, d)),
        new("ellipsoid", Ellipsoid(d, 100), Vec.Repeat(1, d)),
        new("skewed-quartic", SkewedQuartic, Vec.Repeat(1, d)),
        new("rosenbrock", Rosenbrock, Vec.Repeat(0, d)),
        new("absolute", x => Sum(d, i => Math.Abs(x[i] - ((double)i / d))), Vec.Repeat(2, d)),
        new("large-units", x => 1e6 + Sum(d, i => Square(x[i] - 300)), Vec.Repeat(500, d), 1e6),
    ];

    /// <summary>Other shapes: rotated, lopsided, saturating, flat-bottomed, rippled and far away.</summary>
    public static Problem[] Further(int d)
    {
        var rotation = CreateMatrix.Random<double>(d, d, new Normal(new Seed(7).ToRandom())).QR().Q;
        var centre = Vec.Generate(d, i => Math.Sin(1 + (3 * i)));
        var ellipsoid = Ellipsoid(d, 1000);
        Vec Turn(Vec x) => Vec.FromMathNet(rotation * (x - centre).ToMathNet());
        return
        [
            new("rotated-ellipsoid", x => ellipsoid(Turn(x)), Vec.Repeat(0, d)),
            new("exponential", x => Turn(x).Sum(z => Math.Exp(z) - z - 1), Vec.Repeat(1, d)),
            new("log-cosh", x => Turn(x).Sum(z => Math.Log(Math.Cosh(2 * z))), Vec.Repeat(3, d)),
            new("gaussian-well", x => 1 - Math.Exp(-Square((x - centre).Norm()) / d), Vec.Repeat(0.7, d)),
            new("quartic-bowl", x => Turn(x).Sum(z => Square(z * z)), Vec.Repeat(-1, d)),
            new("rotated-absolute", x => Turn(x).Sum(Math.Abs), Vec.Repeat(2, d)),
            new("ripples", x => Ripples(x - centre), Vec.Repeat(2, d)),
            new("far-away", x => Sum(d, i => Square(x[i] - (100 * centre[i]))), Vec.Repeat(1, d)),
        ];
    }

    /// <summary>Classical problems that played no part in choosing the method's constants.</summary>
    public static Problem[] HeldOut(int d) =>
    [
        new("zakharov", Zakharov, Vec.Generate(d, i => i % 2 == 0 ? 1 : -1.0 + (1.0 / d))),
        new("trid", Trid, Vec.Repeat(0, d), -d * (d + 4.0) * (d - 1) / 6),
        new("different-powers", DifferentPowers, Vec.Repeat(1.5, d)),
        new("largest-error", x => x.Select((v, i) => Math.Abs(v - Math.Cos(i))).Max(), Vec.Repeat(2, d)),
        new("ackley", Ackley, Vec.Generate(d, i => 3 + Math.Sin(i))),
        new("mixed-units", MixedUnits, Vec.Generate(d, i => 3 * MixedUnit(i))),
    ];

    /// <summary>−log₁₀ of the share of the first gap that is left, held between 0 and 6.</summary>
    public double Digits(Vec x)
    {
        var left = Math.Max(F(x) - Least, 0) / Gap;
        var digits = -Math.Log10(left);
        return digits > 0 ? Math.Min(digits, 6) : 0;
    }
}
