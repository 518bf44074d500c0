using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>The price λ of one requirement, with a stiffness ρ: an excess e costs (max(0, λ + ρe)² − λ²) / 2ρ.</summary>
/// <param name="Price">λ. It may fall below 0, since under noise the stiffness alone acts as a price.</param>
internal sealed record Multiplier(double Price)
{
    // The share of the textbook's step, λ + ρe, that one measurement takes.
    private const double Rate = 0.3;

    // One spread beyond the limit, an excess weighs so many times as much as the value.
    private const double Weight = 4;

    // The variances are means over about so many measurements.
    private const int Memory = 5;

    // A limit that cannot be met would raise the price for ever. It stops where the value no longer counts.
    private const double Overwhelming = 1e3;

    // It aims this share of the spread within the limit. Without noise, iterates may otherwise near it for ever from outside.
    private const double Inside = 1e-3;

    private int Count { get; init; }

    private double ValueVariance { get; init; }

    private double ExcessVariance { get; init; }

    /// <summary>The most that the excess has changed over a probe's length, were that straight up its slope.</summary>
    /// <remarks>If it were the latest and not the most, stiffness would drive the probes ever closer.</remarks>
    private double Spread { get; init; }

    /// <summary>The price at which the excess would vary as much as the value.</summary>
    private double Even => Math.Sqrt((ValueVariance > 0 ? ValueVariance : 1) / ExcessVariance);

    private double Stiffness => Weight * Math.Max(Even, Price) / Spread;

    public double Penalty(double excess) => ExcessVariance > 0
        ? (Math.Pow(Math.Max(0, Price + (Stiffness * excess)), 2) - Math.Pow(Math.Max(0, Price), 2)) / (2 * Stiffness)
        : 0;

    /// <param name="values">A measurement's values.</param>
    /// <param name="excesses">Its excesses.</param>
    /// <param name="dimension">The number of coordinates.</param>
    public Multiplier After(Vec values, Vec excesses, int dimension)
    {
        var known = excesses.Where(double.IsFinite).ToList();
        var (valueVariance, excessVariance) = (values.Where(double.IsFinite).Variance(), known.Variance());

        // Excesses that all agree, as on a plateau, say nothing of the spread.
        var next = excessVariance > 0 && valueVariance >= 0 ? Scaled(valueVariance, excessVariance, dimension) : this;
        return next.ExcessVariance > 0 && known.Count > 0 ? next.Priced(known, (double)known.Count / dimension) : next;
    }

    private Multiplier Scaled(double valueVariance, double excessVariance, int dimension)
    {
        double Mixed(double before, double now) => before + ((now - before) / Math.Min(Count + 1, Memory));
        var mixed = Mixed(ExcessVariance, excessVariance);
        return this with
        {
            Count = Count + 1,
            ValueVariance = Mixed(ValueVariance, valueVariance),
            ExcessVariance = mixed,
            Spread = Math.Max(Spread, Math.Sqrt(mixed * dimension)),
        };
    }

    // Far from the limit the price moves at a steady pace, and once no probe pays it, it falls no further.
    // It moves no faster than the iterate can follow, which takes a point for each coordinate.
    private Multiplier Priced(List<double> excesses, double share)
    {
        var step = Rate * Math.Min(share, 1) * Stiffness * Math.Clamp(excesses.Mean() + (Inside * Spread), -Spread, Spread);
        var least = Math.Min(Price, -Stiffness * Math.Max(0, excesses.Max()));
        return this with { Price = Math.Clamp(Price + step, least, Overwhelming * Even) };
    }
}
