using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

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
        new("rosenbrock", x => Sum(d - 1, i => (100 * Square(x[i + 1] - Square(x[i]))) + Square(1 - x[i])), Vec.Repeat(0, d)),
        new("absolute", x => Sum(d, i => Math.Abs(x[i] - ((double)i / d))), Vec.Repeat(2, d)),
        new("large-units", x => 1e6 + Sum(d, i => Square(x[i] - 300)), Vec.Repeat(500, d), 1e6),
    ];

    /// <summary>Other shapes: rotated, lopsided, saturating, flat-bottomed, rippled and far away.</summary>
    public static Problem[] Further(int d)
    {
        var rotation = CreateMatrix.Random<double>(d, d, new Normal(new Seed(7).ToRandom())).QR().Q;
        var (centre, ellipsoid) = (Vec.Generate(d, i => Math.Sin(1 + (3 * i))), Ellipsoid(d, 1000));
        Vec Turn(Vec x) => Vec.FromMathNet(rotation * (x - centre).ToMathNet());
        return
        [
            new("rotated-ellipsoid", x => ellipsoid(Turn(x)), Vec.Repeat(0, d)),
            new("exponential", x => Turn(x).Sum(z => Math.Exp(z) - z - 1), Vec.Repeat(1, d)),
            new("log-cosh", x => Turn(x).Sum(z => Math.Log(Math.Cosh(2 * z))), Vec.Repeat(3, d)),
            new("gaussian-well", x => 1 - Math.Exp(-Square((x - centre).Norm()) / d), Vec.Repeat(0.7, d)),
            new("quartic-bowl", x => Turn(x).Sum(z => Square(z * z)), Vec.Repeat(-1, d)),
            new("rotated-absolute", x => Turn(x).Sum(Math.Abs), Vec.Repeat(2, d)),
            new("ripples", x => (x - centre).Sum(z => (z * z) + (0.02 * (1 - Math.Cos(20 * z)))), Vec.Repeat(2, d)),
            new("far-away", x => Sum(d, i => Square(x[i] - (100 * centre[i]))), Vec.Repeat(1, d)),
        ];
    }

    /// <summary>Classical problems that played no part in choosing the method's constants.</summary>
    public static Problem[] HeldOut(int d) =>
    [
        new("zakharov", x => x.Dot(x) + (Square(Sum(d, i => 0.5 * (i + 1) * x[i])) is var s ? s + (s * s) : 0), Vec.Generate(d, i => i % 2 == 0 ? 1 : -1.0 + (1.0 / d))),
        new("trid", x => Sum(d, i => Square(x[i] - 1) - (i > 0 ? x[i] * x[i - 1] : 0)), Vec.Repeat(0, d), -d * (d + 4.0) * (d - 1) / 6),
        new("different-powers", x => Sum(d, i => Math.Pow(Math.Abs(x[i] - 0.3), 2 + (4.0 * i / (d - 1)))), Vec.Repeat(1.5, d)),
        new("largest-error", x => x.Select((v, i) => Math.Abs(v - Math.Cos(i))).Max(), Vec.Repeat(2, d)),
        new("ackley", x => 20 + Math.E - (20 * Math.Exp(-0.2 * Math.Sqrt(x.Dot(x) / d))) - Math.Exp(x.Average(v => Math.Cos(2 * Math.PI * v))), Vec.Generate(d, i => 3 + Math.Sin(i))),
        new("mixed-units", x => Sum(d, i => Square(Math.Log(x[i] / Math.Pow(10, (i % 7) - 3)))), Vec.Generate(d, i => 3 * Math.Pow(10, (i % 7) - 3))),
    ];

    public double Digits(Vec x) => -Math.Log10(Math.Max(F(x) - Least, 0) / Gap) is var digits && digits > 0 ? Math.Min(digits, 6) : 0;

    private static double Square(double value) => value * value;

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private static Func<Vec, double> Ellipsoid(int d, double condition)
    {
        var weights = Vec.Generate(d, i => Math.Pow(condition, i / (d - 1.0)));
        return x => weights.Dot(x.Map(Square));
    }

    private static double SkewedQuartic(Vec x)
    {
        var (b, sum) = (0.0, 0.0);
        for (var i = x.Length - 1; i >= 0; i--)
        {
            b += x[i] / x.Length;
            sum += b * b * (1 + (0.1 * b) + (0.01 * b * b));
        }

        return sum;
    }
}
