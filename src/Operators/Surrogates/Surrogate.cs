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
    // A few repeats give the noise only roughly, so the model's own figure stands unless it is this many times theirs.
    private const double RoughlyAlike = 3;

    // In standard deviations. A slope is measured best far out, as long as the model fits there.
    private const double ClearOfNoise = 60;

    // The greatest chance of failing on some instance that a step may have.
    private const double MostRisk = 0.2;

    internal Surrogate(History history, Region region, Hyperparameters sizes)
    {
        (History, Region, Sizes) = (history, region, sizes);
        Next = Origin = history.At.X;
    }

    /// <summary>All that has been measured. The model rests on the evaluations nearest the iterate.</summary>
    public History History { get; internal init; }

    /// <summary>The iterate.</summary>
    public Iterate At => History.At;

    /// <summary>The next iterate's point. At first, this one's.</summary>
    public Vec Next { get; init; }

    /// <summary>
    /// The standard deviation of that part of the noise which a shared seed does not cancel, near the best value.
    /// </summary>
    public double Noise => InUnits(Process?.Noise);

    /// <summary>For each coordinate, how far a usual probe now moves it.</summary>
    public Vec Reach => Vec.Generate(Next.Length, Region.Reach);

    internal Domain Domain => Region.Domain;

    /// <summary>The first iterate.</summary>
    internal Vec Origin { get; }

    internal Region Region { get; init; }

    internal Hyperparameters Sizes { get; init; }

    internal ImmutableArray<Site> Sites { get; init; } = [];

    /// <summary>The model, unless every evaluation has failed.</summary>
    internal GaussianProcess? Process { get; init; }

    internal FailureModel? Wall { get; init; }

    /// <summary>If there are requirements, a model of each output. <see cref="Process"/> is then of their Lagrangian.</summary>
    internal OutputModels? Outputs { get; init; }

    internal InstanceScales Scales { get; init; } = InstanceScales.None;

    /// <summary>The model's shape at the region's centre.</summary>
    internal LocalQuadratic? Shape { get; init; }

    /// <summary>
    /// How often each next point should be evaluated. It is above 1 once noise calls for more sites than a model holds.
    /// </summary>
    internal double Replicates { get; init; } = 1;

    /// <summary>The ordered coordinates that, as far as they were tried, change the value by no more than its noise.</summary>
    internal ImmutableArray<int> Unseen { get; init; } = [];

    /// <summary>Those that this model or an earlier one has shown beyond doubt to change it.</summary>
    internal ImmutableHashSet<int> Shown { get; init; } = [];

    /// <summary>For the last few points that gave two values, the standard deviation that those show.</summary>
    internal Vec Scatters { get; init; }

    internal int Penalised { get; init; }

    /// <summary>How many values count for little or nothing, because they are wild.</summary>
    internal int WildCount => Penalised + Sites
        .Select(site => site.Outputs.FirstOrDefault(site))
        .Sum(site => site.Dropped + (site.IsWild ? 1 : 0));

    /// <summary>The least fitted value, or NaN.</summary>
    internal double Floor => Process?.Warp.Undo(Process.Floor) ?? double.NaN;

    /// <summary>The standard deviation of a value near the best, on a seed of its own.</summary>
    internal double Scatter => InUnits(Process?.Scatter);

    /// <summary>
    /// The noise, as far as repeats bear it out. What a model takes for noise may be detail that it is too coarse for.
    /// </summary>
    internal double SureNoise =>
        Process is null || !History.Repeats.Noisy ? 0 : Math.Min(Noise, RoughlyAlike * PureError ?? Noise);

    /// <summary>The noise that repeats have shown, if any have. A Lagrangian changes too often for that.</summary>
    internal double? PureError =>
        Scatters.Length == 0 || Outputs is not null ? null : Scatters.Norm() / Math.Sqrt(Scatters.Length);

    /// <summary>Whether it is true noise that limits the model, and not its coarseness.</summary>
    internal bool IsNoiseLimited => SureNoise >= Noise;

    /// <summary>How far above the least value a probe may lie, so as to stand clear of the noise.</summary>
    internal double Clearance => IsNoiseLimited ? ClearOfNoise * Noise : 0;

    /// <summary>Whether there are so many sites that the model cannot fit them by chance.</summary>
    internal bool IsOverdetermined => Process?.Data.Length >= Window.Least(Region.Layout.Coordinates) * 3 / 4;

    /// <summary>The model's estimate at a point. It is NaN while every evaluation has failed.</summary>
    public Prediction Predict(Vec x)
    {
        if (Process is null)
        {
            return new(double.NaN, double.NaN);
        }

        var process = Outputs?.Processes[0] ?? Process;
        var belief = process.At(Region.Features(x));
        var (low, high) = (process.Warp.Undo(belief.Mean - belief.Sd), process.Warp.Undo(belief.Mean + belief.Sd));
        return new(process.Warp.Undo(belief.Mean), (high - low) / 2);
    }

    /// <summary>Whether a point lies beyond a wall, where evaluations fail. Failures that come at random make no wall.</summary>
    public bool ExpectsFailureAt(Vec x) => Wall?.Logit(Region.Features(x)) > 0;

    /// <summary>Whether a site that gave a value may be the step. On another instance it might not have given one.</summary>
    internal bool IsSafe(Vec site) =>
        Domain.Holds(site) && !(History.HasInstances && Wall?.Chance(Region.Features(site)) > MostRisk);

    private double InUnits(double? noise) =>
        noise * Math.Sqrt(Process?.Replicates ?? 1) / Process?.Warp.Slope(Floor) ?? double.NaN;
}
