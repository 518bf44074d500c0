using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>Repeated measurements of one quantity. Those that failed are NaN, and count for nothing.</summary>
internal sealed class Replications(IEnumerable<double> values)
{
    // An honest tail, even a log-normal one, hardly ever reaches this many times the distance of four values in five.
    private const double Wild = 12;
    private const double UsualShare = 0.8;

    private readonly double[] values = [.. values];

    public int Count => Good.Count();

    public double Mean => Good.Mean();

    /// <summary>Each value less the median.</summary>
    public IEnumerable<double> Offsets => Good.Median() is var median ? Good.Select(value => value - median) : [];

    /// <summary>A distance from the median within which nothing is wild, since one value in ten comes a third as far.</summary>
    public double Common => 3 * Spread(0.9);

    private IEnumerable<double> Good => values.Where(double.IsFinite);

    /// <summary>The differences, place by place.</summary>
    public static Replications operator -(Replications left, Replications right) =>
        new(left.values.Zip(right.values, (a, b) => a - b));

    /// <summary>The variance, pooled with an earlier estimate that counts as so many values.</summary>
    public double Variance((double Variance, int Weight) prior = default)
    {
        // Equal values have none, whatever the rounding.
        var sumOfSquares = Good.Minimum() < Good.Maximum() ? (Count - 1) * Good.Variance() : 0;
        var freedom = Count - 1 + prior.Weight;
        return Count == 0 ? double.NaN : (sumOfSquares + (prior.Weight * prior.Variance)) / freedom;
    }

    public double StandardError((double Variance, int Weight) prior = default) => Math.Sqrt(Variance(prior) / Count);

    /// <summary>The distance from the median within which this share of the values lies. It is 0 if there are none.</summary>
    public double Spread(double share) => Count == 0 ? 0 : Offsets.Select(Math.Abs).Quantile(share);

    /// <summary>The same without values that are far beyond all the rest, and more than so much from the median.</summary>
    public Replications Tamed(double least = 0)
    {
        var distances = Offsets.Select(Math.Abs).Where(distance => distance > 0).Order().ToArray();
        if (distances.Length < 2)
        {
            return this;
        }

        // Among very few values, some lie close together by chance.
        var roomForFew = 1 + (100.0 / Math.Pow(distances.Length, 3));
        var usual = distances[(int)(UsualShare * (distances.Length - 1))];
        var limit = Math.Max(Wild * roomForFew * usual, least);
        var median = Good.Median();
        return new(values.Select(value => Math.Abs(value - median) > limit ? double.NaN : value));
    }
}
