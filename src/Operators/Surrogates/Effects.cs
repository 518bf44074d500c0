namespace Spsa.Rx;

/// <summary>What one model of a whole search says of each coordinate, along the lines through its answer.</summary>
internal sealed class Effects
{
    private const int Observations = 120;
    private const int CurvePoints = 21;
    private const int LearningSteps = 25;

    // Standard errors at which a change is believed. Each coordinate is looked at in many places.
    private const double Clear = 3.5;

    // An effect that is surely below this share of the largest is negligible.
    private const double NegligibleShare = 0.02;

    private readonly Region region;
    private readonly GaussianProcess process;
    private readonly Vec answer;
    private readonly Dictionary<int, (Vec At, (double Mean, double Sd)[] Changes)> curves;

    private Effects(Domain domain, List<Site> sample, Vec answer, bool robust)
    {
        // Each coordinate is measured in the range over which it was tried. Constraints are left aside, as the lines cross them.
        (double Low, double High) Tried(int i) => (Math.Min(answer[i], sample.Min(one => one.X[i])), Math.Max(answer[i], sample.Max(one => one.X[i])));
        var free = domain.WithoutConstraints();
        region = free.Ordered.Aggregate(Region.Round(free, answer, 1), (sized, i) =>
            Math.Max((Tried(i).High - Tried(i).Low) / 3, 1e-100) is var reach ? sized.Reaching(i, reach, reach) : sized);
        process = GaussianProcess.Fit([.. sample], region, Hyperparameters.Initial(region.Layout.Coordinates), LearningSteps, robust);
        this.answer = answer;
        curves = free.Ordered.Concat(free.Choices).ToDictionary(i => i, i =>
        {
            var (low, high) = Tried(i);
            var count = free.Choices.Contains(i) ? free.LabelCount(i) : CurvePoints;
            Vec at = [.. Enumerable.Range(0, count).Select(k => free.Nearest(i, low + ((high - low) * k / Math.Max(count - 1, 1)))).Append(answer[i]).Distinct().Order()];
            return (at, at.Select(value => Change(Vec.Generate(answer.Length, k => k == i ? value : answer[k]))).ToArray());
        });
    }

    /// <summary>The effects, or null if there are too few values or too many coordinates.</summary>
    public static Effects? Of(History history, Domain domain, Vec answer, bool robust)
    {
        var counted = history.All.Where(one => history.Counts(one) && one.Against.Length == 0).Take(100_000);
        var valued = Site.Of(counted, robust).Select(site => site.Count == 1 ? site : site with { Seed = site.Seed?.For(site.Count) }).ToList();
        if (valued.Count < 3 || !Handover.Suits(domain))
        {
            return null;
        }

        return new(domain, Spread(valued, answer, history.Repeats.Exact), answer, robust);
    }

    // Sites that lie far apart (Gonzalez, 1985), from the one nearest the answer on. Without noise, close ones add nothing.
    private static List<Site> Spread(List<Site> sites, Vec answer, bool exact)
    {
        sites = [.. sites.Where((_, k) => k < 400 || k % (1 + (sites.Count / 400)) == 0)];
        var ranges = Vec.Generate(answer.Length, i => Math.Max(sites.Max(site => site.X[i]) - sites.Min(site => site.X[i]), 1e-100));
        var points = sites.ConvertAll(site => (site.X - answer).Map(ranges, (offset, range) => offset / range));
        var (chosen, gaps) = (new List<Site>(), points.ConvertAll(_ => double.PositiveInfinity));
        for (var next = points.Index().MinBy(one => one.Item.Norm()).Index; chosen.Count < Observations && gaps[next] > (exact ? Knob.Of("Close", 0.01) : 0);)
        {
            chosen.Add(sites[next]);
            gaps = [.. gaps.Select((gap, k) => Math.Min(gap, (points[k] - points[next]).Norm()))];
            next = gaps.IndexOf(gaps.Max());
        }

        return chosen;
    }

    /// <summary>Whether the model is sure that a point is worse than the answer.</summary>
    public bool IsWorse(Vec x) => Change(x) is var (mean, sd) && mean > Knob.Of("SignalZ", 2.5) * sd;

    public EffectVerdict Verdict(int coordinate)
    {
        if (!curves.TryGetValue(coordinate, out var curve) || curve.At.Length < 2)
        {
            return EffectVerdict.Unknown;
        }

        var largest = curves.Values.SelectMany(one => one.Changes).Max(change => Math.Abs(change.Mean) - (2 * change.Sd));
        var slight = NegligibleShare * largest;
        return curve.Changes.Any(change => Math.Abs(change.Mean) > (Clear * change.Sd) + (1e-6 * Math.Abs(largest))) ? EffectVerdict.Clear
            : curve.Changes.All(change => Math.Abs(change.Mean) + (2 * change.Sd) < slight) ? EffectVerdict.Negligible
            : EffectVerdict.Unknown;
    }

    /// <summary>A coordinate's values, and at each the change of the objective and its standard error, in the objective's units.</summary>
    public (Vec At, Vec Change, Vec StandardError) Curve(int coordinate)
    {
        var (at, changes) = curves.GetValueOrDefault(coordinate, (default, []));
        var level = process.Mean(region.Features(answer));
        double Raw(double change) => process.Warp.Undo(level + change) - process.Warp.Undo(level);
        return (at, [.. changes.Select(one => Raw(one.Mean))], [.. changes.Select(one => (Raw(one.Mean + one.Sd) - Raw(one.Mean - one.Sd)) / 2)]);
    }

    private (double Mean, double Sd) Change(Vec x) => process.Difference(region.Features(x), region.Features(answer));
}
