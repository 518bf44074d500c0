using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Probes the points that would teach the last surrogate most, and moves to where the new one says.</summary>
    /// <remarks>
    /// The first probe has the iterate, points about it and points across the bounds. The later ones take turns: where the model
    /// hopes for most, and where a value would best pin down the slope. Points under way count as known. It repeats a point only
    /// to learn whether there is noise, or if there is. It completes when no point is left that could say anything new.
    /// </remarks>
    /// <param name="iterates">The iterates.</param>
    /// <param name="domain">The points that can be evaluated.</param>
    /// <param name="seed">The seed of its choices.</param>
    /// <param name="model">Stages that measure each probe, call <c>Remember</c> and <c>FitSurrogate</c>, and choose a step.</param>
    /// <param name="known">What has been measured already, which shortens the first probe.</param>
    public static IObservable<Iterate> ProbeWhereUnsure(
        this IObservable<Iterate> iterates,
        Domain domain,
        Seed seed,
        Func<IObservable<Probe>, IObservable<Surrogate>> model,
        History? known = null)
    {
        Require.NotNull(iterates);
        Require.NotNull(model);
        var first = new ProbeSchedule(Require.NotNull(domain), seed, History.Empty).Knowing(known ?? History.Empty);
        return Observable.Defer(() =>
        {
            var schedule = first;
            var probes = iterates.Select(at => (schedule = schedule.Ask(at)).Probe).TakeWhile(probe => probe.Count > 0);
            return model(probes).Select(surrogate =>
            {
                schedule = schedule.Told(surrogate);
                return surrogate.At.Next(surrogate.Next);
            });
        });
    }
}

/// <summary>What has been asked for, and on which seed.</summary>
internal sealed record ProbeSchedule(Domain Domain, Seed Seed, History History)
{
    // A wild value is measured again, until so many repeats have agreed.
    private const int MostChecks = 2;

    /// <summary>The newest probe. It has no points if there are none to ask for.</summary>
    public Probe Probe { get; private init; }

    private Surrogate? Surrogate { get; init; }

    private ImmutableQueue<Vec[]> UnderWay { get; init; } = [];

    /// <summary>The points that have been asked for, and how often.</summary>
    private ImmutableDictionary<Vec, int> Asked { get; init; } = ImmutableDictionary<Vec, int>.Empty;

    /// <summary>Those of them that have the current seed.</summary>
    private ImmutableList<Vec> OnThisSeed { get; init; } = [];

    private long Seeds { get; init; }

    private long Turns { get; init; }

    private long LastRepeat { get; init; }

    public ProbeSchedule Told(Surrogate surrogate) =>
        Knowing(surrogate.History) with { Surrogate = surrogate, UnderWay = UnderWay.IsEmpty ? UnderWay : UnderWay.Dequeue() };

    public ProbeSchedule Knowing(History history)
    {
        var news = Enumerable.Range(History.All.Count, Math.Max(0, history.All.Count - History.All.Count)).Select(k => history.All[k].X);
        return this with { History = history, Asked = Asked.SetItems(news.Select(x => KeyValuePair.Create(x, Asked.GetValueOrDefault(x, 1)))) };
    }

    public ProbeSchedule Ask(Iterate at)
    {
        var coordinates = Domain.Ordered.Length + Domain.Choices.Length;
        var repeat = Repeat(exhausted: false);
        var replicates = (int)(Surrogate?.Replicates ?? 1);
        var spent = OnThisSeed.Count >= (Knob.Of("Block", 1) * coordinates) + 2 || Surrogate?.Replicates > 1;
        var next = repeat is not null || spent ? OnNewSeed() : this;
        Vec[] points = repeat is { } again ? [again] : next.Choose(at);
        if (points.Length == 0 && next.OnThisSeed.Count > 0)
        {
            next = OnNewSeed();
            points = next.Choose(at);
        }

        if (points.Length == 0 && (repeat = Repeat(exhausted: true)) is { } last)
        {
            (next, points) = (OnNewSeed(), [last]);
        }

        // Each seed goes through all the points, forth and back in turns, so that a drift is much the same for them all.
        var passes = Enumerable.Range(0, replicates).SelectMany(pass => pass % 2 == 0 ? points : Enumerable.Reverse(points));
        return next with
        {
            Probe = points.Length == 0 ? default : Probe.Of(at, [.. passes]) with { Listing = new(Seed.For("shared").For(next.Seeds), points.Length) },
            UnderWay = UnderWay.Enqueue(points),
            Asked = Asked.SetItems(points.Select(x => KeyValuePair.Create(x, Asked.GetValueOrDefault(x) + 1))),
            OnThisSeed = next.OnThisSeed.AddRange(points),
            LastRepeat = repeat is null ? LastRepeat : Turns,
            Turns = Turns + points.Length,
        };
    }

    private ProbeSchedule OnNewSeed() => this with { Seeds = Seeds + 1, OnThisSeed = [] };

    private bool IsNew(Vec x) => History.Repeats.Noisy ? !OnThisSeed.Contains(x) : !Asked.ContainsKey(x);

    // One repeat at a time: of the best point until it is known whether there is noise, and then of a wild one.
    private Vec? Repeat(bool exhausted)
    {
        var repeats = History.Repeats;
        if (Surrogate?.Process is not { } process || (!repeats.Noisy && UnderWay.Any(points => points.Any(x => Asked[x] > 1))))
        {
            return null;
        }

        var least = process.Data.Min(site => site.Value);
        bool Lucky(Site site) => site.IsWild && site.Value == least;
        bool Doubtful(Site site) => repeats.Noisy ? Lucky(site) && Surrogate.Region.Local(site.X).Norm() > Knob.Of("LuckyFar", 1) * Math.Sqrt(Surrogate.Region.Rank)
            : site.IsWild && repeats.Agreements < (Lucky(site) ? Knob.Of("LuckyChecks", 100) : MostChecks);
        var due = !repeats.Exact && Surrogate.Replicates <= 1 && (exhausted || Turns >= Knob.Of("RepeatRatio", 1.6) * LastRepeat);
        var suspects = process.Data.Where(site => due || (Doubtful(site) && Asked.GetValueOrDefault(site.X) < 2));
        return suspects.Where(site => Domain.Holds(site.X)).OrderBy(site => (Asked.GetValueOrDefault(site.X), site.Fitted)).Select(site => (Vec?)site.X).FirstOrDefault();
    }

    private Vec[] Choose(Iterate at)
    {
        if (Surrogate?.Process is null)
        {
            return Explore(at);
        }

        var (pending, chosen) = (UnderWay.SelectMany(points => points).ToList(), new List<Vec>());
        var size = Surrogate.Replicates > 1 ? (int)(Knob.Of("Block", 1) * Surrogate.Region.Layout.Coordinates) + 2 : 1 + (int)(Surrogate.Region.Layout.Coordinates / Knob.Of("PerBatch", 11));
        for (var k = 0; k < size; k++)
        {
            var choice = new ProbeChoice(Surrogate, [.. pending, .. chosen], x => IsNew(x) && !chosen.Contains(x), Seed.For(Turns + k));
            chosen.AddRange(choice.Next(Turns + k) is { } x ? [x] : []);
        }

        return [.. chosen];
    }

    // While everything fails, it looks ever further.
    private Vec[] Explore(Iterate at)
    {
        var radius = Surrogate is null ? FirstProbe.Radius : Surrogate.Reach.Max();
        var known = Turns > 0 ? 0 : History.All.Count - History.BeforeFreshStart;
        var points = Enumerable.Range(0, 20)
            .Select(k => FirstProbe.Points(Domain, at.X, radius * (1 + (k / 4.0)), Seed.For(Turns).For(k)).Where(IsNew).Distinct().ToList())
            .FirstOrDefault(found => found.Count > 0, []);
        Vec[] start = Turns == 0 && History.Anchor < 0 ? [Domain.Nearest(at.X)] : [];
        var wanted = points.Except(start).Skip(known).Take(Turns > 0 && Surrogate is null ? 1 : int.MaxValue);
        return [.. start, .. wanted];
    }
}
