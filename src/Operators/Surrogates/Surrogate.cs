using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>A surrogate's estimate of the objective at a point, without noise.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">The doubt about it.</param>
public readonly record struct Prediction(double Value, double StandardError);

/// <summary>A probabilistic model of the objective about an iterate, and where to go next.</summary>
/// <remarks>To put in a step rule of your own, set <see cref="Next"/> in a <c>Select</c>.</remarks>
public sealed record Surrogate
{
    internal Surrogate(History history, Region region, Hyperparameters sizes) =>
        (History, Region, Sizes, Next, Origin) = (history, region, sizes, history.At.X, history.At.X);

    /// <summary>All that has been measured. The model rests on the evaluations nearest the iterate.</summary>
    public History History { get; internal init; }

    /// <summary>The iterate.</summary>
    public Iterate At => History.At;

    /// <summary>The next iterate's point. At first, this one's.</summary>
    public Vec Next { get; init; }

    /// <summary>The standard deviation of that part of a value's noise which a shared seed does not cancel, near the best value.</summary>
    public double Noise => Process is { } process ? process.Noise * Math.Sqrt(process.Replicates) / process.Warp.Slope(process.Warp.Undo(process.Floor)) : double.NaN;

    /// <summary>For each coordinate, how far a usual probe now moves it.</summary>
    public Vec Reach => Vec.Generate(Next.Length, Region.Reach);

    internal Region Region { get; init; }

    internal Hyperparameters Sizes { get; init; }

    /// <summary>The model, unless every evaluation has failed.</summary>
    internal GaussianProcess? Process { get; init; }

    internal Wall? Wall { get; init; }

    /// <summary>The model's shape at the iterate, over the region.</summary>
    internal LocalQuadratic? Shape { get; init; }

    /// <summary>The history, with the evaluations of one point in one update taken together.</summary>
    internal ImmutableList<Site> Sites { get; init; } = [];

    /// <summary>How often the next points should each be evaluated. It grows while the model is <see cref="Full"/>.</summary>
    internal double Replicates { get; init; } = 1;

    /// <summary>Whether the noise calls for more evaluations than the model can hold.</summary>
    internal bool Full { get; init; }

    /// <summary>How many values count for little, because they are wild.</summary>
    internal int WildCount => Sites.Sum(site => site.Dropped + (site.IsWild || site.Value >= Penalty ? 1 : 0));

    /// <summary>The first iterate.</summary>
    internal Vec Origin { get; }

    /// <summary>The ordered coordinates that, as far as they were tried, changed the value by less than its noise.</summary>
    internal int[] Unseen { get; init; } = [];

    /// <summary>Values from this on are taken for failures.</summary>
    internal double Penalty { get; init; } = double.PositiveInfinity;

    /// <summary>The standard deviation of a value near the best, on a seed of its own.</summary>
    internal double Scatter => Noise * Process!.Scatter / Process.Noise;

    /// <summary>For the last few points that gave two values, how far each lay from their mean, as a standard deviation.</summary>
    internal Vec Scatters { get; init; }

    /// <summary>The noise that repeats have shown. What the model takes for noise may also be detail that it is too coarse for.</summary>
    internal double PureError => Scatters.Length == 0 ? double.PositiveInfinity : Scatters.Norm() / Math.Sqrt(Scatters.Length);

    internal bool Works(Site site) => site.Value < Penalty;

    internal Domain Domain => Region.Domain;

    /// <summary>The model's estimate at a point. It is NaN while every evaluation has failed.</summary>
    public Prediction Predict(Vec x)
    {
        if (Process is not { } process)
        {
            return new(double.NaN, double.NaN);
        }

        var belief = process.At(Region.Features(x));
        var (low, high) = (process.Warp.Undo(belief.Mean - belief.Sd), process.Warp.Undo(belief.Mean + belief.Sd));
        return new(process.Warp.Undo(belief.Mean), (high - low) / 2);
    }

    /// <summary>Whether a point lies beyond a wall, where evaluations fail. Failures that come at random make no wall.</summary>
    public bool ExpectsFailureAt(Vec x) => Wall?.Logit(Region.Features(x)) > 0;
}
