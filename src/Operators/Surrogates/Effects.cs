namespace Spsa.Rx;

/// <summary>What one model of a whole search says of each coordinate, along the lines through its answer.</summary>
internal sealed class Effects
{
    /// <summary>An effect that is surely below this share of the largest is negligible.</summary>
    public const double NegligibleShare = 0.02;

    /// <summary>Standard errors at which a change is believed, when it is the largest of many.</summary>
    public const double Clear = 3.5;

    private const int MostSites = 100;
    private const int CurvePoints = 21;

    // Unlike a surrogate, it gets no later steps.
    private const int LearningSteps = 3 * GaussianProcess.StepsFromPrior;

    // The sites are chosen from so many of the first evaluations, and as many of the rest.
    private const int Sample = 400;

    // Without noise, sites closer than this share of the range add nothing to a model of all of it.
    private const double Close = 0.01;

    private readonly Region region;
    private readonly GaussianProcess process;
    private readonly Vec answer;
    private readonly Dictionary<int, (Vec At, (double Mean, double Sd)[] Changes)> curves;

    // Each coordinate is measured in the range over which it was tried.
    private Effects(Domain domain, Site[] sites, Vec answer, bool robust)
    {
        var tried = Range(sites, answer);
        var reaches = (tried.Max - tried.Min).Map(range => Math.Max(range / 3, 1e-100));
        region = domain.Ordered.Aggregate(
            Region.Round(domain, answer, 1), (sized, i) => sized.Reaching(i, reaches[i], reaches[i]));
        var sizes = Hyperparameters.Initial(region.Layout.Coordinates);
        process = GaussianProcess.Fit(sites, region, sizes, LearningSteps, robust ? Sides.Both : Sides.None);
        this.answer = answer;

        IEnumerable<double> Line(int i) => domain.Choices.Contains(i) ? domain.Labels(i) : MathNet.Numerics.Generate
            .LinearSpaced(CurvePoints, tried.Min[i], tried.Max[i])
            .Select(value => domain.Nearest(i, value));
        curves = domain.Ordered.Concat(domain.Choices).ToDictionary(i => i, i =>
        {
            Vec at = [.. Line(i).Append(domain.Nearest(i, answer[i])).Distinct().Order()];
            return (at, at.Select(value => Change(answer.With(i, value))).ToArray());
        });
    }

    /// <summary>The effects, or null if there are too few values. Constraints are left aside, as the lines cross them.</summary>
    public static Effects? Of(History history, InstanceScales scales, Domain domain, Vec answer, bool robust)
    {
        var stride = 1 + (history.All.Count / Sample);
        var sample = history.All.Where((one, k) => (k < Sample || k % stride == 0) && history.Counts(one));
        var sites = Site.Of(sample, robust).Select(scales.Rescaled).ToList();
        var penalty = robust ? Site.PenaltyAmong(sites) : double.PositiveInfinity;
        sites.RemoveAll(site => site.Value >= penalty);
        return sites.Count < 3 ? null
            : new(domain.WithoutConstraints(), [.. Spread(sites, answer, history.Repeats.Exact ? Close : 0)], answer, robust);
    }

    /// <summary>Whether the model is sure that a point is worse than the answer.</summary>
    public bool IsWorse(Vec x) => Change(x) is var (mean, sd) && mean > Clear * sd;

    /// <summary>Whether it gives no reason to think so.</summary>
    public bool IsAsGood(Vec x) => Change(x) is var (mean, sd) && mean < 2 * sd;

    public EffectVerdict Verdict(int coordinate)
    {
        if (!curves.TryGetValue(coordinate, out var curve) || curve.At.Length < 2)
        {
            return EffectVerdict.Unknown;
        }

        var largest = curves.Values.SelectMany(one => one.Changes).Max(change => Math.Abs(change.Mean) - (2 * change.Sd));
        var misfit = NegligibleShare / 10 * Math.Abs(largest);
        if (curve.Changes.Any(change => Math.Abs(change.Mean) > (Clear * change.Sd) + misfit))
        {
            return EffectVerdict.Clear;
        }

        var slight = curve.Changes.All(change => Math.Abs(change.Mean) + (2 * change.Sd) < NegligibleShare * largest);
        return slight ? EffectVerdict.Negligible : EffectVerdict.Unknown;
    }

    /// <summary>
    /// A coordinate's values, and at each the change of the objective and its standard error, in its own units.
    /// </summary>
    public (Vec At, Vec Change, Vec StandardError) Curve(int coordinate)
    {
        var (at, changes) = curves.GetValueOrDefault(coordinate, (default, []));
        var level = process.Mean(region.Features(answer));
        double Raw(double change) => process.Warp.Undo(level + change) - process.Warp.Undo(level);
        var errors = changes.Select(one => (Raw(one.Mean + one.Sd) - Raw(one.Mean - one.Sd)) / 2);
        return (at, [.. changes.Select(one => Raw(one.Mean))], [.. errors]);
    }

    private static Box Range(IEnumerable<Site> sites, Vec answer) => new(
        sites.Aggregate(answer, (least, site) => least.Map(site.X, Math.Min)),
        sites.Aggregate(answer, (most, site) => most.Map(site.X, Math.Max)));

    // Sites that lie far apart (Gonzalez, 1985), from the one nearest the answer on.
    private static IEnumerable<Site> Spread(List<Site> sites, Vec answer, double close)
    {
        var tried = Range(sites, answer);
        var ranges = (tried.Max - tried.Min).Map(range => range > 0 ? range : 1);
        var points = sites.ConvertAll(site => (site.X - answer).Map(ranges, (offset, range) => offset / range));
        var gaps = points.ConvertAll(_ => double.PositiveInfinity);
        var next = points.Index().MinBy(one => one.Item.Norm()).Index;
        for (var count = 0; count < MostSites && gaps[next] > close; count++)
        {
            yield return sites[next];
            gaps = [.. gaps.Select((gap, k) => Math.Min(gap, (points[k] - points[next]).Norm()))];
            next = gaps.IndexOf(gaps.Max());
        }
    }

    private (double Mean, double Sd) Change(Vec x) => process.Difference(region.Features(x), region.Features(answer));
}
