using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>
    /// Fits a Gaussian process to the evaluations nearest the iterate, and infers its scales, noise and curvature.
    /// </summary>
    /// <remarks>
    /// Nearness is in a metric that turns with the model's curvature, so that a narrow valley becomes round (Acerbi and Ma,
    /// 2017). The model is a quadratic and a smooth remainder, of values that are warped as far as the evidence asks. Values on
    /// one seed may share their noise, wild ones count for little, and a second model learns where evaluations fail.
    /// Values on instances are put in the units of their mean. If evaluations have outputs, each of which must have a mean of 0
    /// or less, it fits a model to each.
    /// </remarks>
    /// <param name="histories">The history after each update.</param>
    /// <param name="domain">The points that can be evaluated.</param>
    /// <param name="robust">If false, a rare wild value counts in full.</param>
    public static IObservable<Surrogate> FitSurrogate(this IObservable<History> histories, Domain domain, bool robust = true)
    {
        var fit = new SurrogateFit(Require.NotNull(domain), robust);
        return Require.NotNull(histories).Scan(default(Surrogate), fit.After).Select(surrogate => surrogate!);
    }
}

/// <summary>The pure step from one surrogate to the next.</summary>
internal sealed record SurrogateFit(Domain Domain, bool Robust)
{
    // The noise that repeats show is that of the last few, since it may change with the place.
    private const int ScattersKept = 3;

    public Surrogate After(Surrogate? last, History history)
    {
        // The first evaluation that works shows whether there are requirements.
        var evaluations = News(last, history).ToList();
        var requirements = last?.Outputs?.Multipliers.Length ?? Evaluation.OutputCount(evaluations);
        var news = Site.Of(evaluations, Robust && history.Repeats.Noisy, requirements).ToList();
        var moved = last is null ? First(history, news) : Following(last, history, news);
        var recent = (last?.Process?.Data ?? []).Concat(news).Where(site => site.Evaluations.Length > 0).ToList();
        var next = requirements > 0 ? Weighed(moved, recent, requirements) : Rescaled(moved, recent, last);
        var window = Window.Of(next, Robust, news.Count);
        if (window.Valued.Length == 0)
        {
            return next with { Region = RegionRule.Limited(next.Region.Scaled(2), next), Process = null };
        }

        var region = RegionRule.Limited(next.Region.Scaled(window.Size), next);
        var steps = last?.Process is null ? GaussianProcess.StepsFromPrior : 1 + (news.Count / 2);
        var wild = WildSides(history.Repeats);
        var process = GaussianProcess.Fit(window.Valued, region, next.Sizes, steps, wild);
        var outputs = next.Outputs?.Fitted(process.Data, region, steps, wild);
        return RegionRule.Surveyed(next with
        {
            Outputs = outputs,
            Region = region,
            Process = process,
            Sizes = process.Covariance.Sizes,
            Sites = [.. window.Others, .. outputs?.WithFits(process.Data) ?? process.Data],
            Penalised = window.Penalised,
            Replicates = window.Replicates(next.Replicates, news.Count),
            Wall = FailureModel.Fit([.. window.Outcomes.Select(one => (region.Features(one.X), one.Failed))]),
            Shape = process.ShapeAt(region.Features(region.Centre)),
        });
    }

    private static IEnumerable<Evaluation> News(Surrogate? last, History history)
    {
        var unseen = last is null ? history.All.Count - history.BeforeFreshStart : history.Total - last.History.Total;
        var count = (int)Math.Clamp(unseen, 0, history.All.Count);
        var places = Enumerable.Range(history.All.Count - count, count);
        return places.Concat(last is null && history.Anchor >= 0 ? [history.Anchor] : []).Select(place => history.All[place]);
    }

    // Values on instances are put in the units of their mean, by scales that the recent sites on instances correct.
    private static Surrogate Rescaled(Surrogate next, List<Site> recent, Surrogate? last)
    {
        var scales = next.Scales.After(recent, last?.Process is null ? null : x => last.Predict(x).Value);
        return recent.Count == 0 ? next : next with { Scales = scales, Sites = [.. next.Sites.Select(scales.Rescaled)] };
    }

    // The same for each output. Each site's value then becomes the Lagrangian, at the newest multipliers.
    private static Surrogate Weighed(Surrogate next, List<Site> recent, int requirements)
    {
        var models = (next.Outputs ?? new(requirements)).Rescaling(recent.FindAll(site => site.Outputs.Length > 0));
        return next with { Outputs = models, Sites = [.. next.Sites.Select(models.Weighed)] };
    }

    private static Surrogate Following(Surrogate last, History history, List<Site> news)
    {
        var scatters =
            from site in news
            from twin in last.Sites.Where(other => other.X == site.X).TakeLast(1)
            let scatter = Math.Abs(site.Value - twin.Value) * Math.Sqrt(site.Count / 2.0)
            where scatter > 0
            select scatter;
        return last with
        {
            History = history,
            Next = history.At.X,
            Region = RegionRule.Turned(last, news.Count) with { Centre = history.At.X },
            Sites = last.Sites.AddRange(news),
            Scatters = [.. last.Scatters.Concat(scatters).TakeLast(ScattersKept)],
        };
    }

    // The first model lies about the lowest value, which earlier measurements may have found far from the start.
    private Surrogate First(History history, List<Site> news)
    {
        var lowest = news.Where(site => double.IsFinite(site.Value)).MinBy(site => site.Value);
        var region = Region.Round(Domain, lowest is null ? history.At.X : Domain.Nearest(lowest.X), Axis.FirstRadius);
        return new(history, region, Hyperparameters.Initial(region.Layout.Coordinates)) { Sites = news.ToImmutableArray() };
    }

    // Once repeats have shown often enough that low values are real, no more are doubted.
    private Sides WildSides(Repeats repeats) => !Robust ? Sides.None : repeats.TrustsLowValues ? Sides.High : Sides.Both;
}
