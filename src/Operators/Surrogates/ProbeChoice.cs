using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>Chooses the next point from a surrogate.</summary>
/// <param name="surrogate">The surrogate, which has a process.</param>
/// <param name="process">That process, expecting the points whose values have yet to come.</param>
/// <param name="pending">Those points.</param>
/// <param name="isNew">Whether a value at a point could say anything new.</param>
/// <param name="seed">The seed of the candidates.</param>
internal sealed class ProbeChoice(
    Surrogate surrogate, GaussianProcess process, List<Vec> pending, Func<Vec, bool> isNew, Seed seed)
{
    // The standard errors by which a bold probe hopes to beat the model's mean. A modest one hopes for half as many.
    private const double Optimism = 2;

    // The spread of probes for the slope, at most, and the step over which that slope is taken, in radii of the region.
    private const double Widest = 1.5;
    private const double SlopeStep = 0.1;

    // A point is known well when the doubt about it is below this share of the noise.
    private const double Unsure = 0.25;

    private readonly Region region = surrogate.Region;
    private readonly Domain domain = surrogate.Domain;
    private readonly Candidates candidates = new(surrogate, seed);

    /// <summary>
    /// In turns: a probe for the slope, a bold one and a modest one. Those two give way if they promise too little.
    /// </summary>
    public Vec? Next(long turn)
    {
        var spanned = domain.Spanned.Length > 0;
        var chosen = (turn % 3) switch
        {
            _ when turn % 2 == 0 && Wider() is { } wider => wider,
            _ when process.Data.All(site => site.Value == process.Data[0].Value) => Distant(),
            _ when surrogate.Outputs is { } outputs => UnderRequirements(outputs, turn),
            1 => Hopeful(Optimism, across: spanned) ?? (spanned && surrogate.IsNoiseLimited ? Distant() : null),
            2 => Hopeful(Optimism / 2, across: false),
            _ => null,
        };
        chosen ??= Informative() is not { } probe ? default(Vec?) : turn % 2 == 0 ? Relabelled(probe) : probe;
        return chosen ?? First(FirstProbe.NewPoints(domain, surrogate.Next, Axis.FirstRadius, seed, isNew));
    }

    private static Vec? First(IEnumerable<Vec> points) => points.Select(x => (Vec?)x).FirstOrDefault();

    // The least lower confidence bound (Cox and John, 1992), if it promises more than the noise would hide.
    private Vec? Hopeful(double optimism, bool across)
    {
        double Bound(Vec x)
        {
            var features = region.Features(x);
            if (surrogate.Wall?.Logit(features) > 0 || (domain.HasSteps && !isNew(x)))
            {
                return double.MaxValue;
            }

            var belief = process.At(features);
            return belief.Mean - (optimism * belief.Sd);
        }

        var hope = candidates.Least(Bound, surrogate.Next, turns: 2);
        if (across)
        {
            var far = candidates.Across(surrogate.Next).MinBy(Bound);
            hope = candidates.Downhill(far).Append(far).Prepend(hope).MinBy(Bound);
        }

        double MeanAt(Vec x) => process.Mean(region.Features(x));
        var there = process.At(region.Features(hope));
        var toBeat = pending.Select(MeanAt).Append(process.Floor).Append(MeanAt(surrogate.Next) + process.Noise).Min();
        return toBeat - there.Mean + there.Sd > process.Noise && isNew(hope) ? hope : default(Vec?);
    }

    // The modest probe is the step itself, since values there are what place the limits.
    // Points that noise cannot tell from it give way, or they would crowd out of the model those that show its shape.
    private Vec? UnderRequirements(OutputModels outputs, long turn)
    {
        var onlySites = FeasibleStep.TakesOnlySites(surrogate);
        var point = (turn % 3) switch
        {
            1 => HopefullyFeasible(outputs, Optimism),
            2 when onlySites => HopefullyFeasible(outputs, optimism: 0),
            2 when isNew(surrogate.Next) => surrogate.Next,
            _ => default(Vec?),
        };

        bool IsUnknown(Vec x) => process.At(region.Features(x)).Sd > Unsure * process.Noise;
        return point is { } chosen && (onlySites || !surrogate.IsNoiseLimited || IsUnknown(chosen)) ? point : null;
    }

    // The least bound again, where the requirements get the benefit of the doubt too (Lu and Paulson, 2022).
    private Vec? HopefullyFeasible(OutputModels outputs, double optimism)
    {
        (double, double) Bound(Vec x) =>
            surrogate.ExpectsFailureAt(x) || (domain.HasSteps && !isNew(x)) ? (double.MaxValue, 0) : outputs.Score(x, -optimism);
        var hopeful = new Candidates(surrogate, seed.For("hopeful")) { Caution = -optimism };
        var hope = hopeful.Least(Bound, hopeful.Relabelled(surrogate.Next).Prepend(surrogate.Next).MinBy(Bound), turns: 1);
        if (domain.Spanned.Length > 0)
        {
            var far = hopeful.Across(surrogate.Next).MinBy(Bound);
            hope = hopeful.Downhill(far).Append(far).Prepend(hope).MinBy(Bound);
        }

        return isNew(hope) ? hope : default(Vec?);
    }

    // Coordinates that have shown nothing are moved further than they have been, while the region allows that.
    private Vec? Wider()
    {
        var at = surrogate.Next;
        var open = surrogate.Unseen.Where(i => !domain.Spanned.Contains(i) && 2 * region.Reach(i) > 1.5 * process.Tried(at, i));
        Vec Moved(Vec x, int i) => x.With(i, at[i] + Math.CopySign(2 * region.Reach(i), seed.Uniform(i) - 0.5));
        var point = domain.Nearest(domain.Around(at).Bounds.Nearest(open.Aggregate(at, Moved)));
        return open.Any() && isNew(point) && !surrogate.ExpectsFailureAt(point) ? point : default(Vec?);
    }

    // A point where none has been, for a plateau or for when noise hides what is left to gain in this valley.
    private Vec? Distant()
    {
        var drawn = domain.Spanned.Length > 0
            ? Enumerable.Range(0, 4).Select(k => domain.Anywhere(surrogate.Next, seed.For(k)))
            : candidates.About(surrogate.Next, 2 * Widest);
        var tried = surrogate.Sites.Select(site => site.X).Concat(pending).ToList();
        return First(drawn.Where(x => isNew(x) && !surrogate.ExpectsFailureAt(x)).OrderByDescending(x => domain.Gap(x, tried)));
    }

    // The point that most lessens what the doubt about the gradient costs (Müller, von Rohr and Trimpe, 2021). It must be
    // expected to work and to give a good value, or probes would wander ever further out.
    private Vec? Informative()
    {
        var (centre, shape) = (region.Features(surrogate.Next), surrogate.Shape!);
        var steepness = shape.Steepness();
        var offsets = shape.Directions.Select(
            along => SlopeStep * Vec.Concat(along, Vec.Repeat(0, centre.Length - along.Length)));
        Vec[] ends = [.. offsets.SelectMany(offset => (Vec[])[centre + offset, centre - offset])];
        var prior = process.Covariance.With(ends);
        var explained = ends.Select(end => Vec.Of(process.At(end).Explained))
            .Chunk(2)
            .Select(pair => pair[0] - pair[1])
            .ToArray();

        var median = process.Data.Select(site => site.Fitted).Median();
        var good = process.Warp.Apply(Math.Max(median, surrogate.Floor + surrogate.Clearance));
        (double Risk, double Excess, double Loss) Score(Vec x)
        {
            var features = region.Features(x);
            var (belief, row) = (process.At(features), prior.Row(features, ends.Length));
            var learnt = 0.0;
            for (var j = 0; j < explained.Length; j++)
            {
                var withSlope = row[2 * j] - row[(2 * j) + 1] - CholeskyFactor.Dot(explained[j].AsSpan(), belief.Explained);
                learnt += withSlope * withSlope / steepness[j];
            }

            var fails = surrogate.Wall?.Chance(features) ?? 0;
            var variance = (belief.Sd * belief.Sd) + process.OwnVariance(belief.Mean);
            return (Math.Max(fails, 0.5), Math.Max(belief.Mean + belief.Sd, good), (fails - 1) * learnt / variance);
        }

        return First(candidates.About(surrogate.Next, Widest).OrderBy(Score).Where(isNew));
    }

    // Slopes say nothing of labels, so such a probe also takes the label that has most hope of beating the iterate's.
    private Vec Relabelled(Vec probe)
    {
        var at = surrogate.Next;
        var rivals =
            from choice in domain.Choices
            from label in domain.Labels(choice)
            where label != at[choice] && isNew(probe.With(choice, label))
            let change = process.Difference(region.Features(at.With(choice, label)), region.Features(at))
            let bound = change.Mean - (Optimism * change.Sd)
            where bound < 0
            orderby bound
            select probe.With(choice, label);
        return rivals.FirstOrDefault(probe);
    }
}
