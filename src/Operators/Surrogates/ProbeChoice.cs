using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>Chooses the next point from a surrogate.</summary>
/// <param name="surrogate">The surrogate, which has a process.</param>
/// <param name="pending">The points whose values have yet to come.</param>
/// <param name="isNew">Whether a value at a point could say anything new.</param>
/// <param name="seed">The seed of the candidates.</param>
internal sealed class ProbeChoice(Surrogate surrogate, IReadOnlyList<Vec> pending, Func<Vec, bool> isNew, Seed seed)
{
    private readonly Region region = surrogate.Region;
    private readonly Candidates candidates = new(surrogate, seed);
    private readonly GaussianProcess process = surrogate.Process!.Expecting([.. pending.Select(surrogate.Region.Features)]);

    /// <summary>In turns, where the model hopes for most, and where a value would best pin down the slope.</summary>
    public Vec? Next(long turn)
    {
        var cycle = (int)Knob.Of("Cycle", 3);
        var optimism = turn % cycle == 1 ? Knob.Of("Kappa", 2) : Knob.Of("Kappa2", 1);
        return (turn % cycle == 0 ? null : Hopeful(optimism)) ?? Distant(turn) ?? Relabelled(Informative(), turn) ?? Untried();
    }

    // Every other such probe also tries the label that is likeliest to be better than the iterate's, while one may be.
    private Vec? Relabelled(Vec? probe, long turn)
    {
        var (domain, at) = (surrogate.Domain, surrogate.Next);
        Vec With(Vec x, int choice, double label) => Vec.Generate(x.Length, i => i == choice ? label : x[i]);
        var rivals =
            from choice in domain.Choices
            from label in domain.Labels(choice)
            where turn % 2 == 0 && probe is not null && label != at[choice] && isNew(With(probe!.Value, choice, label))
            let change = process.Difference(region.Features(With(at, choice, label)), region.Features(at))
            where change.Mean < Knob.Of("Rival", 2.5) * change.Sd
            orderby change.Mean - (Knob.Of("Rival", 2.5) * change.Sd)
            select (Vec?)With(probe!.Value, choice, label);
        return rivals.FirstOrDefault() ?? probe;
    }

    // When the noise hides what is left to gain here, some probes go where none has been.
    private Vec? Distant(long turn)
    {
        var domain = surrogate.Domain;
        if (turn % (int)Knob.Of("FarEvery", 3) != 1 || domain.Spanned.Length == 0 || !surrogate.History.Repeats.Noisy || surrogate.Noise > Knob.Of("Pure", 3) * surrogate.PureError)
        {
            return null;
        }

        var ranges = Vec.Generate(domain.Dimension, i => domain.Spanned.Contains(i) ? domain.Bounds.Max[i] - domain.Bounds.Min[i] : double.PositiveInfinity);
        var tried = surrogate.Sites.Select(site => site.X).Concat(pending).ToList();
        double Gap(Vec x) => tried.Min(other => (x - other).Map(ranges, (offset, range) => offset / range).Norm());
        var points = Enumerable.Range(0, 4).Select(k => domain.Anywhere(surrogate.Next, seed.For(k)));
        return points.Where(x => isNew(x) && !surrogate.ExpectsFailureAt(x)).Select(x => (Vec?)x).MaxBy(x => Gap(x!.Value));
    }

    // The least lower confidence bound (Cox and John, 1992), if it promises more than the noise would hide.
    private Vec? Hopeful(double optimism)
    {
        double Bound(Vec x)
        {
            var features = region.Features(x);
            return surrogate.Wall?.Logit(features) > 0 || (surrogate.Domain.HasSteps && !isNew(x)) ? double.MaxValue
                : optimism == 0 ? process.Mean(features)
                : process.At(features) is var belief ? belief.Mean - (optimism * belief.Sd) : 0;
        }

        var hope = candidates.Least(Bound, surrogate.Next, (int)Knob.Of("HopeTurns", 3), (int)(Knob.Of("HopeCount", 3) * region.Layout.Coordinates) + 10);
        if (optimism > 1 && surrogate.Domain.Spanned.Length > 0)
        {
            var far = candidates.Across(surrogate.Next, (int)Knob.Of("AcrossCount", 5) * region.Layout.Coordinates).MinBy(Bound);
            hope = candidates.Downhill(far).Append(far).Prepend(hope).MinBy(Bound);
        }

        var (there, here) = (process.At(region.Features(hope)), process.Mean(region.Features(surrogate.Next)));
        var rival = pending.Select(x => process.Mean(region.Features(x))).Append(process.Floor).Append(here + process.Noise).Min();
        return rival - there.Mean + there.Sd > Knob.Of("Gate", 1) * process.Noise && isNew(hope) ? hope : default(Vec?);
    }

    // The point that takes most off the loss that the doubt about the gradient costs (Müller, von Rohr and Trimpe, 2021).
    private Vec? Informative()
    {
        var (centre, shape) = (region.Features(surrogate.Next), surrogate.Shape!);
        var (steepness, step) = (shape.Steepness(Knob.Of("InfoFloor", 0.01)), Knob.Of("InfoStep", 0.1));
        var offsets = shape.Directions.Select(along => step * Vec.Concat(along, Vec.Repeat(0, centre.Length - along.Length)));
        Vec[] ends = [.. offsets.SelectMany(offset => (Vec[])[centre + offset, centre - offset])];
        var (prior, beliefs) = (process.Covariance.With(ends), Array.ConvertAll(ends, process.At));
        var explained = beliefs.Chunk(2).Select(pair => pair[0].Explained.Zip(pair[1].Explained, (a, b) => a - b).ToArray()).ToArray();
        var usual = process.Data.Select(one => process.Warp.Apply(one.Fitted)).Quantile(Knob.Of("GoodQ", 0.5));
        (double Excess, double Loss) Score(Vec x)
        {
            var features = region.Features(x);
            var (belief, row) = (process.At(features), prior.Row(features, ends.Length));
            var learnt = 0.0;
            for (var j = 0; j < explained.Length; j++)
            {
                var link = row[2 * j] - row[(2 * j) + 1] - CholeskyFactor.Dot(explained[j], belief.Explained);
                learnt += link * link / steepness[j];
            }

            var works = 1 - (surrogate.Wall?.Chance(features) ?? 0);
            var excess = works < Knob.Of("Works", 0.5) ? 1e9 * (2 - works) : Math.Max(belief.Mean + (Knob.Of("GoodSd", 1) * belief.Sd) - Math.Max(usual, process.Floor + (Knob.Of("GoodNoise", 5) * process.Noise * Math.Sqrt(process.Replicates))), 0);
            return (excess, -works * learnt / ((belief.Sd * belief.Sd) + process.OwnVariance(belief.Mean)));
        }

        var count = (int)(Knob.Of("InfoCount", 8) * region.Layout.Coordinates) + 10;
        var fresh = candidates.About(surrogate.Next, count, Knob.Of("InfoNear", 0.13), Knob.Of("InfoFar", 1.5)).Select(x => (X: x, Score: Score(x)));
        return fresh.OrderBy(one => one.Score).Select(one => (Vec?)one.X).FirstOrDefault(x => isNew(x!.Value));
    }

    private Vec? Untried() => Enumerable.Range(0, 50)
        .SelectMany(k => FirstProbe.Points(surrogate.Domain, surrogate.Next, FirstProbe.Radius * (1 + (k / 10.0)), seed.For(k)))
        .Select(x => (Vec?)x).FirstOrDefault(x => isNew(x!.Value));
}
