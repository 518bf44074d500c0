using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>
/// The values as the model sees them: log(value − least + shift), centred and scaled (Snelson and others, 2004).
/// </summary>
/// <remarks>
/// A large shift leaves a parabola a parabola. A small one evens out cliffs, and noise that grows with the value.
/// </remarks>
/// <param name="Least">The least value.</param>
/// <param name="Middle">The value that becomes 0.</param>
/// <param name="Spread">A usual distance above the least. That distance from <paramref name="Least"/> becomes 1.</param>
internal sealed record Warp(double Least, double Middle, double Spread)
{
    // So many of the values lie within one spread. The others may be anything.
    private const double UsualShare = 0.6;

    /// <summary>The shift, in spreads.</summary>
    public double Shift { get; init; } = 1;

    /// <summary>What 1 stands for, as a logarithm.</summary>
    public double Unit => Log1Plus(1 / Shift);

    public static Warp For(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        var (least, middle) = (sorted[0], SortedArrayStatistics.Median(sorted));
        var usual = SortedArrayStatistics.Quantile(sorted, UsualShare) - least;
        var spread = usual > 0 ? usual : sorted.Select(value => value - least).FirstOrDefault(height => height > 0, 1);
        return new(least, middle, spread);
    }

    public double Apply(double value) => (Raw(value) - Raw(Middle)) / Unit;

    public double Undo(double warped) => Least + (Spread * Shift * ExpLess1((warped * Unit) + Raw(Middle)));

    /// <summary>The derivative of <see cref="Apply"/>.</summary>
    public double Slope(double value) => 1 / (Unit * (Math.Max(value - Least, 0) + (Spread * Shift)));

    /// <summary>eˣ − 1, with all its digits near 0.</summary>
    public static double ExpLess1(double x) =>
        Math.Abs(x) < 1 ? 2 * Math.Exp(x / 2) * Math.Sinh(x / 2) : Math.Exp(Math.Min(x, 700)) - 1;

    // log(1 + x), likewise (Goldberg, 1991).
    private static double Log1Plus(double x) => 1 + x is var sum && sum == 1 ? x : Math.Log(sum) * x / (sum - 1);

    private double Raw(double value) => Log1Plus(Math.Min(Math.Max(value - Least, 0) / (Spread * Shift), 1e100));
}
