using MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>Points of a surrogate's region that can be evaluated, among which its stages choose.</summary>
internal sealed class Candidates(Surrogate surrogate, Seed seed)
{
    private readonly Random random = seed.ToRandom();
    private readonly Region region = surrogate.Region;
    private readonly Domain domain = surrogate.Domain;
    private readonly Projection projection = new(surrogate.Domain, surrogate.Region.Axes);

    /// <summary>How far from the centre a candidate may lie, in z.</summary>
    private double Limit => Knob.Of("Limit", 2) * Math.Sqrt(region.Rank);

    /// <summary>Random points about one, at distances from a small share of the region to all of it.</summary>
    public IEnumerable<Vec> About(Vec x, int count, double nearest, double furthest) => Enumerable.Range(0, count).Select(_ =>
    {
        var spread = nearest * Math.Pow(furthest / nearest, random.NextDouble());
        var sparse = random.NextDouble() < Knob.Of("Sparse", 0.3);
        var step = Vec.Generate(region.Rank, _ => !sparse ? Normal.Sample(random, 0, spread)
            : random.NextDouble() * region.Layout.Coordinates < 1.5 ? Normal.Sample(random, 0, 2 * furthest) : 0);
        return projection.Nearest(Within(Relabelled(x, sparse ? 1.5 : spread) + region.Move(step)));
    });

    /// <summary>Points that differ from one in a coordinate or two, drawn from all of their range.</summary>
    public IEnumerable<Vec> Across(Vec x, int count) => Enumerable.Range(0, domain.Spanned.Length == 0 ? 0 : count).Select(_ =>
    {
        var point = x.ToArray();
        do
        {
            var i = domain.Spanned[random.Next(domain.Spanned.Length)];
            point[i] = domain.Across(i, random.NextDouble());
        }
        while (random.NextDouble() < Knob.Of("MoreAcross", 0.5));
        return domain.Nearest(point);
    });

    /// <summary>Steps from a point towards the least of the model's mean, from Newton's to ever more damped ones (Marquardt, 1963).</summary>
    public IEnumerable<Vec> Downhill(Vec x)
    {
        var features = region.Features(x);
        var local = surrogate.Process!.ShapeAt(features);
        var steepness = local.Steepness(1e-9);
        for (var length = 16.0; length > 0.01 && local.Gradient.Norm() > 0; length /= 4)
        {
            var damping = length > 10 ? 1e-4 * local.Gradient.Norm() : local.Gradient.Norm() / (length * Limit);
            var axes = local.Directions.Select((along, j) => along / Math.Sqrt(steepness[j] + damping)).ToArray();
            var newton = axes.Aggregate(Vec.Repeat(0, region.Rank), (sum, axis) => sum.AddScaled(-axis.Dot(local.Gradient), axis));
            var end = new Projection(domain, Array.ConvertAll(axes, region.Move)).Nearest(x + region.Move(newton), WallNear(x));
            yield return projection.Nearest(Within(end));
        }
    }

    /// <summary>The candidate with the lowest score, by turns of <see cref="Downhill"/> and <see cref="About"/> from the best so far.</summary>
    public Vec Least(Func<Vec, double> score, Vec from, int turns, int count)
    {
        var (best, least) = (from, score(from));
        void Try(IEnumerable<Vec> points)
        {
            foreach (var point in points)
            {
                (best, least) = score(point) is var value && value < least ? (point, value) : (best, least);
            }
        }

        for (var turn = 0; turn < turns; turn++)
        {
            var furthest = Math.Pow(Knob.Of("Shrink", 0.4), turn);
            Try(About(best, count, furthest / 8, furthest));
            Try(Downhill(best));
        }

        return best;
    }

    // The plane on which the wall's odds, as they change near a point, are a little against failing.
    private (Vec Normal, double Limit)? WallNear(Vec x)
    {
        if (surrogate.Wall is not { } wall)
        {
            return null;
        }

        var features = region.Features(x);
        var slope = wall.Slope(features);
        var normal = region.Duals.Index().Aggregate(0 * x, (sum, dual) => sum.AddScaled(slope[dual.Index], dual.Item));
        return (normal, normal.Dot(x) - wall.Logit(features) - Knob.Of("WallMargin", 0.5));
    }

    private Vec Within(Vec x)
    {
        var z = region.Local(x);
        return z.Norm() <= Limit ? x : x + region.Move(((Limit / z.Norm()) - 1) * z);
    }

    private Vec Relabelled(Vec x, double changes)
    {
        if (domain.Choices.Length == 0)
        {
            return x;
        }

        var point = x.ToArray();
        foreach (var choice in domain.Choices.Where(_ => random.NextDouble() * region.Layout.Coordinates < 2 * changes))
        {
            point[choice] = domain.Across(choice, random.NextDouble());
        }

        return point;
    }
}
