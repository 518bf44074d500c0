using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>What has been asked for, and on which seed: the state of <c>ProbeWhereUnsure</c>.</summary>
internal sealed record ProbeSchedule(Domain Domain, Seed Seed, History History)
{
    // The best point is measured again each time that the points have grown by this factor, unless there is no noise.
    private const double RepeatRatio = 1.6;

    // One model chooses a further point for every so many coordinates, as one value then changes it little.
    private const int CoordinatesPerPoint = 8;

    // Few points in a row share an instance, so that all are soon met. The model links them with those of its other visits.
    private const int OnOneInstance = 3;

    /// <summary>The newest probe. It has no points if there are none to ask for.</summary>
    public Probe Probe { get; private init; }

    private Surrogate? Surrogate { get; init; }

    private ImmutableQueue<Vec[]> UnderWay { get; init; } = [];

    /// <summary>The points that are known or have been asked for, and how often.</summary>
    private ImmutableDictionary<Vec, int> Asked { get; init; } = ImmutableDictionary<Vec, int>.Empty;

    /// <summary>Those that have the current seed.</summary>
    private ImmutableList<Vec> OnThisSeed { get; init; } = [];

    private long Seeds { get; init; }

    private long Turns { get; init; }

    private long LastRepeat { get; init; }

    /// <summary>The points that share a seed: enough to show its own slope.</summary>
    private int Block => Domain.FreeCount + 2;

    private bool Replicating => Surrogate?.Replicates > 1;

    public ProbeSchedule Told(Surrogate surrogate) =>
        Knowing(surrogate.History) with { Surrogate = surrogate, UnderWay = UnderWay.IsEmpty ? UnderWay : UnderWay.Dequeue() };

    public ProbeSchedule Knowing(History history)
    {
        var count = (int)Math.Clamp(history.Total - History.Total, 0, history.All.Count);
        var news = Enumerable.Range(history.All.Count - count, count).Select(place => history.All[place].X);
        var asked = Asked.SetItems(news.Select(x => KeyValuePair.Create(x, Asked.GetValueOrDefault(x, 1))));
        return this with { History = history, Asked = asked };
    }

    public ProbeSchedule Ask(Iterate at)
    {
        if (HasUnsolvedInstance())
        {
            return Asking(at, [Surrogate!.Origin]);
        }

        var (fresh, due) = (this with { Seeds = Seeds + 1, OnThisSeed = [] }, Turns >= RepeatRatio * LastRepeat);
        if (Repeat(due) is [_] repeat)
        {
            return (fresh with { LastRepeat = Turns }).Asking(at, repeat);
        }

        if (OnThisSeed.Count < (History.HasInstances ? OnOneInstance : Block) && !Replicating && Choose(at) is [_, ..] onThisSeed)
        {
            return Asking(at, onThisSeed);
        }

        return fresh.Asking(at, fresh.Choose(at) is [_, ..] points ? points : Repeat(due: true));
    }

    // Each seed goes through all the points, forth and back in turns, so that a drift is much the same for them all.
    private ProbeSchedule Asking(Iterate at, Vec[] points)
    {
        var passes = Enumerable.Range(0, (int)(Surrogate?.Replicates ?? 1));
        Vec[] all = [.. passes.SelectMany(pass => pass % 2 == 0 ? points : Enumerable.Reverse(points))];
        return this with
        {
            Probe = all.Length == 0
                ? default
                : Probe.Of(at, all) with { Listing = new(Seed.For("shared").For(Seeds), points.Length) },
            UnderWay = UnderWay.Enqueue(points),
            Asked = Asked.SetItems(points.Select(x => KeyValuePair.Create(x, TimesAsked(x) + 1))),
            OnThisSeed = OnThisSeed.AddRange(points),
            Turns = Turns + points.Length,
        };
    }

    // An instance that has only failed is tried at the start. If it works there, its failures are a wall.
    private bool HasUnsolvedInstance() =>
        History.All is [.., { Failure: not null, Instance: { } name }]
        && this is { UnderWay.IsEmpty: true, Replicating: false, Surrogate.Origin: var start }
        && Domain.Holds(start)
        && !OnThisSeed.Contains(start)
        && !History.All.Exists(one => one.Instance == name && (one.Failure is null || one.X == start));

    private int TimesAsked(Vec x) => Asked.GetValueOrDefault(x);

    private bool IsNew(Vec x) => History.Repeats.Noisy ? !OnThisSeed.Contains(x) : TimesAsked(x) == 0;

    // A repeat shows whether there is noise and how much, or whether a wild value is real. Until the first is known, one at a
    // time.
    private Vec[] Repeat(bool due)
    {
        var repeats = History.Repeats;
        var waiting = !repeats.Noisy && UnderWay.Any(points => points.Any(x => TimesAsked(x) > 1));
        if (Surrogate is not { Process: { } process, Region: var region } || waiting)
        {
            return [];
        }

        // Under noise, a wild value within the region will be put right by its neighbours.
        var lowest = process.Data.Min(site => site.Value);
        bool IsAlone(Site site) => !repeats.Noisy || region.Local(site.X).Norm() > Math.Sqrt(region.Rank);
        bool Matters(Site site) => site.Value == lowest ? IsAlone(site) : !repeats.Noisy && !repeats.TrustsHighValues;
        var doubtful = process.Data.Where(site => site.IsWild && TimesAsked(site.X) < 2 && Matters(site));
        var sites = due && !repeats.Exact && !Replicating ? process.Data : doubtful;

        // Far within a limit, an output such as a count of failures shows no noise.
        double Rank(Site site) => Surrogate.Outputs is null ? site.Fitted : (site.X - Surrogate.Next).Norm();
        return [.. sites.OrderBy(site => (TimesAsked(site.X), Rank(site))).Select(site => site.X).Where(Domain.Holds).Take(1)];
    }

    private Vec[] Choose(Iterate at)
    {
        if (Surrogate is not { Process: { } process } surrogate)
        {
            return Explore(at);
        }

        var (pending, chosen) = (UnderWay.SelectMany(points => points).ToList(), new List<Vec>());
        var count = Replicating ? Block : 1 + (Domain.FreeCount / CoordinatesPerPoint);
        for (Vec[] news = [.. pending]; chosen.Count < count; news = [chosen[^1]])
        {
            process = process.Expecting(Array.ConvertAll(news, surrogate.Region.Features));
            var turn = Turns + chosen.Count;
            var choice = new ProbeChoice(
                surrogate, process, [.. pending, .. chosen], x => IsNew(x) && !chosen.Contains(x), Seed.For(turn));
            if (choice.Next(turn) is not { } next)
            {
                break;
            }

            chosen.Add(next);
        }

        return [.. chosen];
    }

    // The first design, less as many points as are known. Further jobs get a point each. While all fails, it looks ever further.
    private Vec[] Explore(Iterate at)
    {
        // A fresh start is to find its own valley, so it keeps to its surroundings.
        var (afresh, radius) = (History.BeforeFreshStart > 0, Surrogate?.Reach.Max() ?? Axis.FirstRadius);
        var local = afresh && Domain.Choices.Length == 0;
        var points = FirstProbe.NewPoints(Domain, at.X, radius, Seed.For("design").For(Turns), IsNew, local);
        if (Turns > 0)
        {
            return [.. Surrogate is null ? points.TakeLast(1) : points];
        }

        var first = Domain.Holds(at.X) ? at.X : Domain.Nearest(at.X);
        Vec[] start = !afresh || IsNew(first) ? [first] : [];
        return [.. start, .. points.Except(start).Skip(History.All.Count - History.BeforeFreshStart)];
    }
}
