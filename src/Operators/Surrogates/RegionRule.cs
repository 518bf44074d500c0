using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>How a surrogate's region turns with the curvature, and how far it may reach in each coordinate.</summary>
internal static class RegionRule
{
    // As many evaluations as there are coordinates turn the region this share of the way.
    private const double TurningRate = 0.2;

    // The widest reach, in large changes. Seeing nothing at all is a reason to average, not to look further.
    private const double Ceiling = 0.6;

    // A start on a bound must be able to leave it.
    private const double LeastRoom = Axis.FirstRadius / 2;

    // Where half the coordinates have shown an effect, the ceiling of one without a scale is this many times higher.
    private const double Unscaled = 4;

    // The least reach, as a share of a coordinate. Instances' levels are fitted, and are not known to the last digits.
    private const double Finest = 1e-14;
    private const double FinestOnInstances = 1e-3;

    // A change is seen at this many standard deviations of the noise, and is beyond doubt at the second.
    private const double Seen = 1.5;
    private const double BeyondDoubt = 5;

    /// <summary>The region, turned a little towards the shape in which the model's valley is round.</summary>
    public static Region Turned(Surrogate last, int evaluations)
    {
        if (last.Shape is not { Directions.Length: > 1 } shape)
        {
            return last.Region;
        }

        var steepness = shape.Steepness();
        var usual = steepness.GeometricMean();
        var rate = Math.Min(1, evaluations * TurningRate / steepness.Length);
        var factors = steepness.Map(one => Math.Pow(one / usual, -rate / 2));
        return shape.Directions.Index().Aggregate(last.Region, (region, one) => region.Stretched(one.Item, factors[one.Index]));
    }

    /// <summary>
    /// The region, twice as wide as was tried in coordinates that have shown nothing, and within each one's limits.
    /// </summary>
    public static Region Limited(Region region, Surrogate last)
    {
        var (domain, at) = (region.Domain, region.Centre);
        var othersShow = 2 * last.Shown.Count >= domain.Ordered.Length;
        var finest = last.History.HasInstances ? FinestOnInstances : Finest;
        foreach (var i in domain.Ordered)
        {
            // A run that has come far has shown that a large change is larger than was thought.
            var unseen = last.Process is not null && last.Unseen.Contains(i);
            var large = Math.Max(domain.Widest[i], last.Shown.Contains(i) ? Math.Abs(at[i]) : 0);
            large = othersShow && !domain.HasScale(i) ? Math.Max(large, Unscaled) : large;

            // Beside a lone bound, what is large is the room that is left.
            var room = Math.Min(at[i] - domain.Bounds.Min[i], domain.Bounds.Max[i] - at[i]);
            large = domain.Spanned.Contains(i) || domain.StartsTiny(i) ? large : Math.Min(large, Math.Max(room, LeastRoom));

            var halfStep = domain.StepAt(i, at[i]) / 2;
            var most = Math.Max(halfStep, Math.Min(Ceiling * large, (domain.Bounds.Max[i] - domain.Bounds.Min[i]) / 2));

            // Beside real coordinates, whole ones may come to rest, so that those can be polished.
            var least = domain.HasReals ? finest * (1 + Math.Abs(at[i])) : halfStep;
            region = unseen ? region.Widened(i, Math.Min(most, 2 * last.Process!.Tried(at, i))) : region;
            region = region.Reaching(i, least, most);
        }

        return region;
    }

    /// <summary>The surrogate with what its model says of moving each coordinate alone, as far as that was tried.</summary>
    public static Surrogate Surveyed(Surrogate surrogate)
    {
        // Across a limit the Lagrangian is flat, so under requirements it is the outputs that show what a coordinate does.
        var processes = surrogate.Outputs?.Processes ?? [surrogate.Process!];
        var surveys = processes.Select(process => Survey(surrogate, process)).ToList();
        return surrogate with
        {
            Unseen = [.. surveys.Select(survey => survey.Unseen).Aggregate(Enumerable.Intersect)],
            Shown = surrogate.Shown.Union(surveys.SelectMany(survey => survey.Shown)),
        };
    }

    private static (IEnumerable<int> Unseen, IEnumerable<int> Shown) Survey(Surrogate surrogate, GaussianProcess process)
    {
        var (region, at) = (surrogate.Region, surrogate.Region.Centre);
        (double Size, double Sd) Change(int i, double offset)
        {
            var (mean, sd) = process.Difference(region.Features(at.With(i, at[i] + offset)), region.Features(at));
            return (Math.Abs(mean), sd);
        }

        var changes = region.Domain.Ordered.ToDictionary(i => i, i =>
            process.Tried(at, i) is var distance ? new[] { Change(i, distance), Change(i, -distance) }.Max() : default);
        var largest = changes.Values.Select(change => change.Size).DefaultIfEmpty().Max();

        // Among values that are all noise a model can find a shape. So certainty, and a tiny start's first effect, need more.
        var scatter = Math.Max(process.Noise, 2 * process.Warp.Slope(surrogate.Floor) * (surrogate.PureError ?? 0));
        double NoiseFor(int i) => region.Domain.StartsTiny(i) && !surrogate.Shown.Contains(i) ? scatter : process.Noise;
        bool IsCertain(int i) =>
            changes[i].Size > (BeyondDoubt * (scatter + changes[i].Sd)) + (Effects.NegligibleShare * largest);
        return (
            changes.Keys.Where(i => changes[i].Size <= Seen * NoiseFor(i)),
            changes.Keys.Where(i => surrogate.IsOverdetermined && IsCertain(i)));
    }
}
