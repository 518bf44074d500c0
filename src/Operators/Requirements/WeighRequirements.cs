using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Adds to each value a price for its outputs, and learns the prices at which the requirements are just met.</summary>
    /// <remarks>
    /// This is the augmented Lagrangian (Rockafellar, 1974), whose multipliers move a little after every measurement. They come
    /// to rest where each output's mean is at its limit, so noise leaves no bias, as it would under a fixed penalty.
    /// Without requirements it changes nothing. <c>FitSurrogate</c> has no need of it, as it models each output itself.
    /// </remarks>
    /// <param name="measurements">What <c>Measure(search)</c> gave.</param>
    /// <param name="search">The search, whose surrogate, if it had one, gives the first prices.</param>
    public static IObservable<Measurement> WeighRequirements(this IObservable<Measurement> measurements, SearchContext search)
    {
        Require.NotNull(search);
        Multiplier[] First() => [.. (search.Surrogate?.Outputs?.Multipliers ?? []).Select(price => new Multiplier(price))];
        return Observable.Defer(() => Require.NotNull(measurements)
            .Scan((Multipliers: First(), Weighed: default(Measurement)), (last, measured) => Weighed(last.Multipliers, measured))
            .Select(state => state.Weighed));
    }

    private static (Multiplier[] Next, Measurement Weighed) Weighed(Multiplier[] multipliers, Measurement measured)
    {
        if (measured.Excesses is not { Length: > 0 } excesses)
        {
            return (multipliers, measured);
        }

        var share = (double)measured.Values.Length / measured.At.X.Length;
        Multiplier[] next =
            [.. excesses.Select((excess, j) => (multipliers.ElementAtOrDefault(j) ?? new(0)).After(measured.Values, excess, share))];
        var values = excesses.Index().Aggregate(measured.Values, (sum, one) => sum + one.Item.Map(next[one.Index].Penalty));
        return (next, measured with { Values = values });
    }
}

/// <summary>The price λ of one requirement, and its stiffness ρ: an excess e costs (max(0, λ + ρe)² − λ²) / 2ρ.</summary>
/// <param name="Price">λ. It may fall below 0, since noise makes the stiffness alone count as a price.</param>
internal sealed record Multiplier(double Price)
{
    public static double Rate = K.Of("RATE", 0.1), Stiff = K.Of("STIFF", 1);

    // The spreads are means over about so many measurements.
    private const int Memory = 20;

    private int Count { get; init; }

    /// <summary>The mean variances of the values and of the excesses of one measurement.</summary>
    private (double Value, double Excess) Variances { get; init; }

    /// <summary>The widest that the excesses have spread. The stiffness does not grow as probes close in.</summary>
    private double Widest { get; init; }

    // At one spread beyond the limit, the excess weighs as much as the value.
    private double Stiffness
    {
        get
        {
            var even = Math.Sqrt((Variances.Value > 0 ? Variances.Value : 1) / Variances.Excess);
            return Stiff * Math.Max(even, Price) / Widest;
        }
    }

    public double Penalty(double excess) => Variances.Excess > 0
        ? (Math.Pow(Math.Max(0, Price + (Stiffness * excess)), 2) - Math.Pow(Math.Max(0, Price), 2)) / (2 * Stiffness)
        : 0;

    /// <param name="values">A measurement's values.</param>
    /// <param name="excesses">Its excesses.</param>
    /// <param name="share">Its points for each coordinate. The price must move no faster than the iterate can follow.</param>
    public Multiplier After(Vec values, Vec excesses, double share)
    {
        var known = excesses.Where(double.IsFinite).ToList();
        if (known.Count < 2)
        {
            return this;
        }

        var weight = 1.0 / Math.Min(Count + 1, Memory);
        double Mixed(double before, double now) => before + (weight * (now - before));
        (double Value, double Excess) variances =
            (Mixed(Variances.Value, values.Where(double.IsFinite).Variance()), Mixed(Variances.Excess, known.Variance()));
        var next = this with { Count = Count + 1, Variances = variances, Widest = Math.Max(Widest, Math.Sqrt(variances.Excess)) };
        if (!(variances.Excess > 0))
        {
            return next;
        }

        // Far from the limit the price moves at a steady pace, and below the point where it costs nothing not at all.
        var step = Rate * Math.Min(share, 1) * next.Stiffness * Math.Clamp(known.Mean(), -next.Widest, next.Widest);
        var least = Math.Min(Price, -next.Stiffness * Math.Max(0, known.Max()));
        return next with { Price = Math.Clamp(Price + step, least, 1e3 * Math.Sqrt((variances.Value > 0 ? variances.Value : 1) / variances.Excess)) };
    }
}
