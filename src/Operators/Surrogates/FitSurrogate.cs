using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Fits a Gaussian process to the evaluations nearest the iterate, and infers its scales, noise and curvature.</summary>
    /// <remarks>
    /// Nearness is in a metric that turns with the model's curvature, so that a narrow valley becomes round (Acerbi and Ma, 2017).
    /// The model is a quadratic and a smooth remainder, of values that are warped as far as the evidence asks. Values on one seed
    /// may share their noise, wild ones count for little, and a second model learns where evaluations fail.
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
    /// <summary>The most observations in a model. Its cost grows as the cube of this.</summary>
    public static readonly int MostObservations = (int)Knob.Of("Most", 160);

    /// <summary>Enough for a whole quadratic, and some to show what it misses.</summary>
    public static int LeastObservations(int coordinates) =>
        Math.Min(MostObservations, (int)((Knob.Of("WinQ", 1) * (coordinates + 1) * (coordinates + 2) / 2) + (Knob.Of("WinD", 4) * coordinates) + Knob.Of("WinC", 10)));

    public Surrogate After(Surrogate? last, History history)
    {
        var news = Site.Of(News(last, history), Robust && history.Repeats.Noisy).ToList();
        var region = last is null ? Region.Round(Domain, history.At.X, FirstProbe.Radius) : Turned(last, news.Count);
        var sites = (last?.Sites ?? []).AddRange(news);
        var penalty = Robust ? Site.PenaltyAmong(sites) : double.PositiveInfinity;
        var next = (last ?? new(history, region, Hyperparameters.Initial(region.Layout.Coordinates))) with { History = history, Next = history.At.X, Sites = sites, Penalty = penalty, Scatters = [.. (last?.Scatters ?? []).Concat(Twins(last?.Sites ?? [], news)).TakeLast(3)] };
        next = Windowed(next with { Region = region with { Centre = history.At.X } }, last, out var window, out var nearby);
        if (window.Length == 0)
        {
            return next with { Region = Limited(region.Scaled(2), history.At.X, null, []), Process = null };
        }

        var steps = (int)(last?.Process is null ? Knob.Of("FirstSteps", 15) : Knob.Of("Steps", 2) + (news.Count / 4));
        var process = GaussianProcess.Fit(Array.ConvertAll(window, place => sites[place]), next.Region, next.Sizes, steps, Robust);
        sites = window.Index().Aggregate(sites, (all, one) => all.SetItem(one.Item, process.Data[one.Index]));
        if (Knob.Of("Debug", 0) > 0) Console.WriteLine($"   n {window.Length} wild {process.Data.Count(s => s.IsWild)} at {history.At.X:G3} reach {next.Reach:G2} unseen {next.Unseen.Length} h {process.Covariance.Sizes.Logs:F1}");
        var growth = Math.Exp(Knob.Of("RepGrow", 1.5) * news.Count / MostFor(region.Layout.Coordinates));
        return next with
        {
            Process = process,
            Sizes = process.Covariance.Sizes,
            Sites = sites,
            Replicates = next.Full ? next.Replicates * growth : window.Length > LeastObservations(region.Layout.Coordinates) ? next.Replicates * Math.Pow(growth, Knob.Of("MidGrow", 0)) : Math.Max(1, next.Replicates / Math.Pow(growth, Knob.Of("Fall", 1))),
            Wall = Wall.Fit([.. nearby.Select(place => (next.Region.Features(sites[place].X), !next.Works(sites[place])))]),
            Shape = process.ShapeAt(next.Region.Features(history.At.X)),
        };
    }

    private static IEnumerable<double> Twins(IReadOnlyList<Site> before, List<Site> news) =>
        from site in news
        from twin in before.Where(other => other.X == site.X).TakeLast(1)
        let difference = Math.Abs(site.Value - twin.Value) * Math.Sqrt(site.Count / 2.0)
        where difference > 0
        select difference;

    public static int MostFor(int coordinates) => Math.Min(MostObservations, (int)(Knob.Of("MostC", 60) + LeastObservations(coordinates)));

    private static IEnumerable<Evaluation> News(Surrogate? last, History history)
    {
        var count = (int)Math.Min(history.Total - last?.History.Total ?? history.All.Count - history.BeforeFreshStart, history.All.Count);
        var places = Enumerable.Range(history.All.Count - count, count).Concat(last is null && history.Anchor >= 0 ? [history.Anchor] : []);
        return places.Select(place => history.All[place]).Where(one => one.Value != history.Ignored);
    }

    // Each evaluation turns the metric a little towards the model's curvature.
    private static Region Turned(Surrogate last, int news)
    {
        if (last.Shape is not { Directions.Length: > 1 } shape)
        {
            return last.Region;
        }

        var steepness = shape.Steepness(Knob.Of("SteepFloor", 0.01)).Map(one => Math.Max(one, Knob.Of("SlopeFloor", 0.05) * shape.Gradient.Norm()));
        var (usual, rate) = (steepness.GeometricMean(), Math.Min(1, news * Knob.Of("Turn", 0.5) / steepness.Length));
        return shape.Directions.Index().Aggregate(last.Region, (region, one) => region.Stretched(one.Item, Math.Pow(steepness[one.Index] / usual, -rate / 2)));
    }

    // The nearest values, and more of them while they do not stand out from their noise. The region is then sized to hold most.
    private Surrogate Windowed(Surrogate next, Surrogate? last, out int[] places, out int[] nearby)
    {
        var (history, region) = (next.History, next.Region);
        var own = region.Features(region.Centre);
        var (most, heaviest) = (MostFor(region.Layout.Coordinates), next.Sites.Select(site => site.Count).DefaultIfEmpty().Max());
        var byDistance = next.Sites.Select((site, place) => (Place: place, Site: site, Offset: region.Features(site.X) - own))
            .Where(one => one.Site.Value != history.Ignored)
            .OrderBy(one => one.Offset.Dot(one.Offset) * Math.Pow(one.Site.Count, -Knob.Of("CountPower", 2))).ToList();
        var valued = byDistance.FindAll(one => next.Works(one.Site));
        var fitted = valued.Take(most).Select(one => one.Site.Fitted).ToArray();
        var noise = last?.Process is null || !history.Repeats.Noisy ? 0 : Math.Min(last.Noise, Knob.Of("Pure", 3) * next.PureError);
        bool Faint(int count) => new ArraySegment<double>(fitted, 0, count).PopulationStandardDeviation() < Knob.Of("Snr", 15) * noise;
        var count = Math.Min(fitted.Length, LeastObservations(region.Layout.Coordinates));
        while (count < fitted.Length && Faint(count))
        {
            count = Math.Min(fitted.Length, count + region.Layout.Coordinates);
        }

        var window = valued[..count];
        nearby = [.. byDistance.Take(2 * MostObservations).Where(one => one.Offset.Norm() < Knob.Of("WallSight", 8) * Math.Sqrt(region.Layout.Coordinates)).Concat(window).Select(one => one.Place).Distinct()];
        var good = Math.Max(window.Select(one => one.Site.Fitted).Quantile(Knob.Of("GoodShare", 0.5)), fitted.DefaultIfEmpty().Min() + (Knob.Of("SizeNoise", 10) * noise));
        var size = window.Where(one => one.Site.Fitted <= good).Select(one => one.Offset[..region.Rank].Norm() / Math.Sqrt(region.Rank)).Where(length => length > 0).Quantile(Knob.Of("SizeQ", 0.7));
        var floor = last?.Process is { } process ? process.Warp.Undo(process.Floor) - (3 * noise) : double.NegativeInfinity;
        window = [.. window.Where((one, k) => k < 2 * region.Layout.Coordinates + 2 || !(one.Offset[..region.Rank].Norm() > Knob.Of("Drop", 10) * size * Math.Sqrt(region.Rank)))];
        window.AddRange(valued.Skip(count).Where(one => one.Site.Fitted < floor && one.Place >= last!.Sites.Count - 8));
        var unseen = Domain.Ordered.Where(i => last?.Process is not null && !Shows(last, history.At.X, i)).ToArray();
        places = [.. window.Select(one => one.Place)];
        return next with
        {
            Region = Limited(size > 0 ? region.Scaled(size) : region, history.At.X, last, unseen),
            Unseen = unseen,
            Full = valued.Count >= most && Faint(count),
        };
    }

    // A run that has come far has shown that a large change is larger than was thought.
    private static double Tried(Surrogate last, Vec at, int coordinate) => last.Process!.Data.Max(site => Math.Abs(site.X[coordinate] - at[coordinate]));

    private Region Limited(Region region, Vec at, Surrogate? last, int[] unseen)
    {
        return Domain.Ordered.Aggregate(region, (limited, i) =>
        {
            var widest = Math.Max(Domain.Widest[i], unseen.Contains(i) ? 0 : Math.Abs(at[i]));
            widest = unseen.Length < Domain.Ordered.Length && Domain.MayWiden(i) ? Math.Max(widest, Knob.Of("Others", 4)) : widest;
            var most = Math.Min(widest * Knob.Of("Cap", 0.6), (Domain.Bounds.Max[i] - Domain.Bounds.Min[i]) / 2);
            var least = Domain.Stepped.Length == Domain.Ordered.Length ? Domain.StepAt(i, at[i]) / 2 : 1e-14 * (1 + Math.Abs(at[i]));
            limited = unseen.Contains(i) ? limited.Widened(i, Math.Min(most, Knob.Of("Widen", 2) * Tried(last!, at, i))) : limited;
            return limited.Reaching(i, least, Math.Max(most, Domain.StepAt(i, at[i]) / 2));
        });
    }

    private static bool Shows(Surrogate last, Vec at, int coordinate)
    {
        var distance = Tried(last, at, coordinate);
        var (process, region) = (last.Process!, last.Region);
        bool Changes(double offset)
        {
            var moved = Vec.Generate(at.Length, i => at[i] + (i == coordinate ? offset : 0));
            var (change, sd) = process.Difference(region.Features(moved), region.Features(at));
            return Math.Abs(change) + (Knob.Of("ShowsSd", 0) * sd) > Knob.Of("Shows", 1.5) * process.Noise;
        }

        return Changes(distance) || Changes(-distance);
    }
}
