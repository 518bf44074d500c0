using static Spsa.Rx.Suite.SmoothFunctions;

namespace Spsa.Rx.Suite;

/// <summary>The formulas of the field problems, before noise. Coordinates are numbered from 0.</summary>
internal static class FieldFunctions
{
    /// <summary>Σ wᵢ(xᵢ/size − 1 − sᵢ)², with weights from 1 to 3. The optimum lies up to half the start's size away.</summary>
    public static double Miss(Vec x, double size) => Total(x, (v, i) =>
    {
        var weight = 2 + Math.Cos(5.0 * i);
        var shift = 0.5 * Math.Cos(0.7 + (1.9 * i));
        return weight * Square((v / size) - 1 - shift);
    });

    /// <summary>1 − exp(−‖x − (2, 1)‖²).</summary>
    public static double NarrowWell(Vec x) => 1 - Math.Exp(-Square(x[0] - 2) - Square(x[1] - 1));

    /// <summary>Σ 4ⁱ(xᵢ − 2)².</summary>
    public static double UnequalWeights(Vec x) => Total(x, (v, i) => Math.Pow(4, i) * Square(v - 2));

    /// <summary>Σ ln²((xᵢ + 1)/(3 + 4i)).</summary>
    public static double LogRatios(Vec x) => Total(x, (v, i) => Square(Math.Log((v + 1) / (3 + (4 * i)))));

    /// <summary>Σ (xᵢ − 30 − 10i)².</summary>
    public static double FarStart(Vec x) => Total(x, (v, i) => Square(v - 30 - (10 * i)));

    /// <summary>Σ (xᵢ − 10 − cos(i)/2)².</summary>
    public static double GoodStart(Vec x) => Total(x, (v, i) => Square(v - 10 - (0.5 * Math.Cos(i))));

    /// <summary>A bowl about (33, 2, 3, 1), in which the first real parameter must follow the first whole one.</summary>
    public static double IntegersAndReals(Vec x)
    {
        var ofIntegers = Square((x[0] - 33) / 10) + Square(x[1] - 2);
        var coupling = Square(x[2] - (x[0] / 11));
        return ofIntegers + coupling + Square(x[3] - 1);
    }

    /// <summary>The sizes 0.01, 0.1, 1, 10 and 100, over and over.</summary>
    public static double Decade(int i) => Math.Pow(10, (i % 5) - 2);

    /// <summary>Σ (xᵢ/sizeᵢ − 1 − 0.4 sin(2 + i))², with the sizes of <see cref="Decade"/>.</summary>
    public static double Scarce15(Vec x) => Total(x, (v, i) =>
    {
        var shift = 0.4 * Math.Sin(2 + i);
        return Square((v / Decade(i)) - 1 - shift);
    });

    /// <summary>Σ wᵢ(xᵢ − 1/2 − sin(i²)/4)², with the weights 1, 2 and 3 in turn.</summary>
    public static double Scarce50(Vec x) => Total(x, (v, i) =>
    {
        var weight = 1 + (i % 3);
        var shift = 0.25 * Math.Sin(i * i);
        return weight * Square(v - 0.5 - shift);
    });

    /// <summary>Σ (xᵢ − 200 − 70 cos(1 + 2i))².</summary>
    public static double Faint4(Vec x) => Total(x, (v, i) => Square(v - 200 - (70 * Math.Cos(1 + (2 * i)))));

    /// <summary>Σ (xᵢ − cᵢ)², where cᵢ is 50 + 20 sin(3i), rounded.</summary>
    public static double FaintIntegers(Vec x) => Total(x, (v, i) =>
    {
        var centre = Math.Round(50 + (20 * Math.Sin(3 * i)));
        return Square(v - centre);
    });

    /// <summary>s/(1 + s), where s = Σ (xᵢ − 2 − cos i)².</summary>
    public static double Saturating(Vec x)
    {
        var bowl = Total(x, (v, i) => Square(v - 2 - Math.Cos(i)));
        return bowl / (1 + bowl);
    }

    /// <summary>Σ (rᵢ + 1/rᵢ − 2), where rᵢ = xᵢ/(0.4 + i/2).</summary>
    public static double SoftWalls(Vec x) => Total(x, (v, i) =>
    {
        var ratio = v / (0.4 + (0.5 * i));
        return ratio + (1 / ratio) - 2;
    });

    /// <summary>Σ (xᵢ − 5)² + 8 Σ (xᵢ − xᵢ₋₁ − 0.3(−1)ⁱ)². Its least value is above 0.</summary>
    public static double Chain(Vec x) => Total(x, (v, i) =>
    {
        var restLength = 0.3 * Math.Cos(Math.PI * i);
        var spring = i > 0 ? 8 * Square(v - x[i - 1] - restLength) : 0;
        return Square(v - 5) + spring;
    });

    /// <summary>Σ |xᵢ − 6 − 2i|.</summary>
    public static double Kinks(Vec x) => Total(x, (v, i) => Math.Abs(v - 6 - (2 * i)));

    /// <summary>1 − xᵢ for each even i, which is least on the bound, and (xᵢ − 0.05)² for each odd one.</summary>
    public static double Corner(Vec x) => Total(x, (v, i) => i % 2 == 0 ? 1 - v : Square(v - 0.05));

    /// <summary>‖log₁₀x − (−3, −4, 0)‖².</summary>
    public static double Rates(Vec x)
    {
        var logs = x.Map(Math.Log10);
        return Square(logs[0] + 3) + Square(logs[1] + 4) + Square(logs[2]);
    }

    private static double Total(Vec x, Func<double, int, double> term) => x.Select(term).Sum();
}
