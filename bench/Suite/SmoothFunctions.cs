namespace Spsa.Rx.Suite;

/// <summary>The classical test functions, in d dimensions. Coordinates are numbered from 0.</summary>
internal static class SmoothFunctions
{
    public static double Square(double value) => value * value;

    public static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    /// <summary>Σ wᵢxᵢ², with weights that rise geometrically from 1 to the condition number.</summary>
    public static Func<Vec, double> Ellipsoid(int d, double condition)
    {
        var weights = Vec.Generate(d, i => Math.Pow(condition, i / (d - 1.0)));
        return x => weights.Dot(x.Map(Square));
    }

    /// <summary>Σ (bᵢ² + 0.1bᵢ³ + 0.01bᵢ⁴), where bᵢ is the sum of xⱼ/d over j ≥ i.</summary>
    public static double SkewedQuartic(Vec x)
    {
        var (b, sum) = (0.0, 0.0);
        for (var i = x.Length - 1; i >= 0; i--)
        {
            b += x[i] / x.Length;
            sum += b * b * (1 + (0.1 * b) + (0.01 * b * b));
        }

        return sum;
    }

    /// <summary>Σ (100(xᵢ₊₁ − xᵢ²)² + (1 − xᵢ)²).</summary>
    public static double Rosenbrock(Vec x) => Sum(x.Length - 1, i =>
    {
        var acrossValley = x[i + 1] - Square(x[i]);
        var alongValley = 1 - x[i];
        return (100 * Square(acrossValley)) + Square(alongValley);
    });

    /// <summary>Σ (xᵢ² + 0.02(1 − cos 20xᵢ)).</summary>
    public static double Ripples(Vec x) => x.Sum(v =>
    {
        var ripple = 0.02 * (1 - Math.Cos(20 * v));
        return (v * v) + ripple;
    });

    /// <summary>‖x‖² + s² + s⁴, where s = Σ (i + 1)xᵢ/2.</summary>
    public static double Zakharov(Vec x)
    {
        var squared = Square(Sum(x.Length, i => 0.5 * (i + 1) * x[i]));
        var ridge = squared + (squared * squared);
        return x.Dot(x) + ridge;
    }

    /// <summary>Σ (xᵢ − 1)² − Σ xᵢxᵢ₋₁, whose least value is −d(d + 4)(d − 1)/6.</summary>
    public static double Trid(Vec x) => Sum(x.Length, i =>
    {
        var coupling = i > 0 ? x[i] * x[i - 1] : 0;
        return Square(x[i] - 1) - coupling;
    });

    /// <summary>Σ |xᵢ − 0.3|^pᵢ, with powers that rise evenly from 2 to 6.</summary>
    public static double DifferentPowers(Vec x) => Sum(x.Length, i =>
    {
        var power = 2 + (4.0 * i / (x.Length - 1));
        return Math.Pow(Math.Abs(x[i] - 0.3), power);
    });

    /// <summary>20 + e − 20·exp(−0.2·√(mean of xᵢ²)) − exp(mean of cos 2πxᵢ).</summary>
    public static double Ackley(Vec x)
    {
        var rootMeanSquare = Math.Sqrt(x.Dot(x) / x.Length);
        var funnel = 20 * Math.Exp(-0.2 * rootMeanSquare);
        var ripples = Math.Exp(x.Average(v => Math.Cos(2 * Math.PI * v)));
        return 20 + Math.E - funnel - ripples;
    }

    /// <summary>The sizes from 0.001 to 1000 in steps of ten times, over and over.</summary>
    public static double MixedUnit(int i) => Math.Pow(10, (i % 7) - 3);

    /// <summary>Σ ln²(xᵢ/unitᵢ), with the units of <see cref="MixedUnit"/>.</summary>
    public static double MixedUnits(Vec x) => Sum(x.Length, i => Square(Math.Log(x[i] / MixedUnit(i))));
}
