using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>One problem's runs. Digits are held between −1 and 3.</summary>
/// <param name="Left">For each seed, the share of the first gap that is left.</param>
/// <param name="Misled">
/// For each seed, whether the value was further from the truth than 3 standard errors and 2% of the gap.
/// </param>
internal sealed record FieldScore(double[] Left, bool[] Misled)
{
    // A run that leaves more than this share of the gap has done harm.
    private const double Harmful = 1.1;

    public double Digits => Left.Select(left => Math.Clamp(-Math.Log10(Math.Max(left, 0)), -1, 3)).Median();

    public static string Summary(IReadOnlyList<FieldScore> scores)
    {
        var mean = scores.Average(score => score.Digits);
        var worst = scores.Min(score => score.Digits);
        var harmed = scores.SelectMany(score => score.Left).Average(left => left > Harmful ? 1 : 0);
        var misled = scores.SelectMany(score => score.Misled).ToList();
        var summary = $"digits {mean:F2}, worst {worst:F2}, harmed {harmed:P1}";
        return misled.Count == 0 ? summary : $"{summary}, misled {misled.Average(one => one ? 1 : 0):P1}";
    }
}
