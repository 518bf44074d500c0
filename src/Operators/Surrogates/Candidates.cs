using MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>Points that can be evaluated, among which a surrogate's stages choose.</summary>
internal sealed class Candidates(Surrogate surrogate, Seed seed)
{
    // How far from the centre a candidate may lie, in radii of the region.
    private const double Furthest = 2;

    // A draw has so many candidates for each coordinate, and ten more.
    private const int PerCoordinate = 3;

    // The spreads of random candidates cover this ratio.
    private const double SpreadRatio = 10;

    // A step towards a wall stops where the log odds of failing are this far below even.
    private const double WallMargin = 0.5;

    // The most steps back to the requirements' limits.
    private const int Corrections = 3;

    // The most labels that are tried with the other coordinates following.
    private const int LabelsTried = 4;

    // The most that a step may be, in shares of the limit. The first is all but Newton's.
    private static readonly double[] StepLengths = [1000, 4, 1, 0.25, 0.06];

    private readonly Random random = seed.ToRandom();
    private readonly Region region = surrogate.Region;
    private readonly Domain domain = surrogate.Domain;
    private readonly Projection projection = new(surrogate.Domain.Around(surrogate.Next), surrogate.Region.Axes);

    /// <summary>The standard errors that are added to each requirement's excess.</summary>
    public double Caution { get; init; }

    /// <summary>How many candidates make one draw.</summary>
    private int Count => (PerCoordinate * region.Layout.Coordinates) + 10;

    private double Limit => Furthest * Math.Sqrt(region.Rank);

    /// <summary>Random points about one, with spreads up to so many radii of the region.</summary>
    public IEnumerable<Vec> About(Vec x, double widest) => Enumerable.Range(0, Count).Select(_ =>
    {
        var spread = widest * Math.Pow(SpreadRatio, -random.NextDouble());
        var step = Vec.Generate(region.Rank, _ => Normal.Sample(random, 0, spread));
        var relabelled = domain.Choices.Where(_ => OneOrTwo() && random.NextDouble() < spread).Aggregate(x, Redrawn);
        return projection.Nearest(Within(relabelled + region.Move(step)));
    });

    /// <summary>Points that differ from one in a coordinate or two, which are drawn from all of their range.</summary>
    public IEnumerable<Vec> Across(Vec x) => Enumerable.Range(0, Count).Select(_ =>
    {
        var chosen = domain.Spanned.Where(_ => OneOrTwo()).DefaultIfEmpty(domain.Spanned[random.Next(domain.Spanned.Length)]);
        return domain.Nearest(chosen.Aggregate(x, Redrawn));
    });

    /// <summary>Steps from a point down the model's mean, from Newton's to ever more damped ones (Marquardt, 1963).</summary>
    /// <remarks>Under requirements they are those of sequential quadratic programming, brought back onto the limits.</remarks>
    public IEnumerable<Vec> Downhill(Vec x)
    {
        var shape = surrogate.Process!.ShapeAt(region.Features(x));
        var limits = surrogate.Outputs?.Planes(x, Caution) ?? [];
        if (surrogate.Outputs is { } outputs)
        {
            var lagrangian = surrogate.Process.Warp.Undo(surrogate.Process.Mean(region.Features(x)));
            shape = shape with { Gradient = surrogate.Process.Warp.Slope(lagrangian) * outputs.Slope(0, x) };
            yield return OntoLimits(x);
        }

        var (slope, wall) = (shape.Gradient.Norm(), WallNear(x));
        foreach (var length in StepLengths.Where(_ => slope > 0))
        {
            var damping = slope / (length * Limit);
            var axes = shape.Directions.Select((along, j) => along / Math.Sqrt(Math.Abs(shape.Curvatures[j]) + damping))
                .ToArray();
            var step = axes.Aggregate(Vec.Repeat(0, region.Rank), (sum, axis) => sum.AddScaled(-axis.Dot(shape.Gradient), axis));
            var end = projection.In(Array.ConvertAll(axes, region.Move)).Nearest(x + region.Move(step), wall, limits);
            yield return OntoLimits(projection.Nearest(Within(end)));
        }
    }

    /// <summary>Steps downhill from a point with one label changed. A limit may lie elsewhere under another label.</summary>
    public IEnumerable<Vec> Relabelled(Vec x)
    {
        Vec[] others = [.. domain.Choices.SelectMany(i => domain.Labels(i).Select(label => x.With(i, label))).Except([x])];
        random.Shuffle(others);
        return others.Take(LabelsTried).SelectMany(Downhill);
    }

    /// <summary>
    /// The candidate with the lowest score, by ever narrower turns of random and downhill moves from the best so far.
    /// </summary>
    public Vec Least<T>(Func<Vec, T> score, Vec from, int turns)
    {
        var best = from;
        for (var turn = 0; turn < turns; turn++)
        {
            best = About(best, Math.Pow(0.5, turn)).Prepend(best).MinBy(score);
            best = Downhill(best).Prepend(best).MinBy(score);
        }

        return best;
    }

    // True for one or two of the coordinates, on average.
    private bool OneOrTwo() => random.NextDouble() * region.Layout.Coordinates < 1.5;

    private Vec Redrawn(Vec x, int coordinate) => x.With(coordinate, domain.Across(coordinate, random.NextDouble()));

    // The wall as a plane, from its odds and their slope at a point.
    private (Vec Normal, double Limit)? WallNear(Vec x)
    {
        if (surrogate.Wall is not { } wall)
        {
            return null;
        }

        var features = region.Features(x);
        var normal = region.Slope(wall.Slope(features));
        return (normal, normal.Dot(x) - wall.Logit(features) - WallMargin);
    }

    // Newton's steps from beyond a limit back to it.
    private Vec OntoLimits(Vec x)
    {
        for (var step = 0; step < Corrections && surrogate.Outputs?.Violation(x, Caution) > 0; step++)
        {
            x = projection.Nearest(Within(projection.Nearest(x, limits: surrogate.Outputs.Planes(x, Caution))));
        }

        return x;
    }

    private Vec Within(Vec x)
    {
        var z = region.Local(x);
        return z.Norm() <= Limit ? x : x + region.Move(((Limit / z.Norm()) - 1) * z);
    }
}
