namespace Spsa.Rx;

/// <summary>When a search without noise starts afresh, from where, and when it is over.</summary>
/// <remarks>
/// A standstill may be a kink, a saddle or a wrong metric, so a fresh start from the best point must confirm it.
/// Where the bounds say where to look, fresh starts from anywhere within them may take turns with that.
/// </remarks>
/// <param name="First">The first start, in the search's coordinates.</param>
/// <param name="Root">The search's seed.</param>
/// <param name="LooksElsewhere">Whether it tries other valleys too.</param>
internal sealed record RestartRule(Vec First, Seed Root, bool LooksElsewhere)
{
    private const double Runaway = 1e30;

    // After so many descents that end no lower, another valley is unlikely (Boender and Rinnooy Kan, 1987).
    private const int MostFruitless = 7;

    // A fresh start elsewhere is the furthest of so many draws from so many of the points that have been tried.
    private const int StartsDrawn = 8;
    private const int TriedRecalled = 1000;

    /// <summary>How often it has started afresh.</summary>
    public int Restarts { get; private init; }

    /// <summary>Where the current descent began.</summary>
    public Vec Start { get; private init; } = First;

    /// <summary>The seed of the current descent.</summary>
    public Seed Seed => Root.For("search").For(Restarts);

    public StopReason Stop { get; init; }

    private Descent Descent { get; init; } = new();

    private bool BeganFromBest { get; init; } = true;

    private double BestAtBeginning { get; init; } = double.PositiveInfinity;

    /// <summary>The descents in a row that ended no lower.</summary>
    private int Fruitless { get; init; }

    /// <summary>Whether one of those began from the best point.</summary>
    private bool BestIsTried { get; init; }

    /// <summary>After a probe of the current descent, which the log has, and which left it with this answer.</summary>
    public (RestartRule Next, SearchLog Log) After(Probe probe, Vec values, Vec answer, SearchLog log)
    {
        var next = this with { Descent = Descent.After(probe, values, First.Length) };
        if (!answer.IsWithin(Runaway))
        {
            return (next with { Stop = StopReason.Diverged }, log);
        }

        return log.ExactBest is { } best && next.Descent.StandsStill ? next.Ended(best).Afresh(best, log) : (next, log);
    }

    /// <summary>With no memory of the values so far, when progress comes to be measured in other units.</summary>
    public RestartRule Reset() => this with { Descent = new(), BestAtBeginning = double.PositiveInfinity };

    private static double Standing(Evaluation best) => best.Violation > 0 ? best.Violation : best.Value;

    private RestartRule Ended(Evaluation best) => BestAtBeginning - Standing(best) > Descent.Negligible
        ? this with { Fruitless = 0, BestIsTried = false }
        : this with { Fruitless = Fruitless + 1, BestIsTried = BestIsTried || BeganFromBest };

    private (RestartRule Next, SearchLog Log) Afresh(Evaluation best, SearchLog log)
    {
        var (space, flat) = (log.Space, log.Counter.Flat);
        var mayLookElsewhere = LooksElsewhere && space.Domain.Spanned.Length > 0 && Fruitless < MostFruitless;
        var isOver = !mayLookElsewhere && (BestIsTried || flat);
        var reason = flat ? StopReason.NoSignal : StopReason.Converged;
        var fromBest = !mayLookElsewhere || !(BestIsTried || BeganFromBest);

        var (all, place) = (log.History.All, log.PlaceOf(best));
        var bestPoint = place >= 0 && space.Domain.Holds(all[place].X) ? all[place].X : space.Encode(best.X);
        var next = this with
        {
            Restarts = Restarts + 1,
            Start = fromBest ? bestPoint : Elsewhere(bestPoint, log),
            Stop = isOver ? reason : Stop,
            Descent = Descent.Afresh(fromBest ? Standing(best) : double.PositiveInfinity),
            BeganFromBest = fromBest,
            BestAtBeginning = Standing(best),
        };
        return (next, log.Afresh(anchor: fromBest ? place : -1));
    }

    // Looking across the bounds may have led away from a good start, so its own valley is the first to be tried.
    private Vec Elsewhere(Vec best, SearchLog log)
    {
        if (Restarts == 0)
        {
            return First;
        }

        var (domain, draws) = (log.Space.Domain, Root.For("elsewhere").For(Restarts + 1));
        var tried = log.History.All.Select(one => one.X).Take(TriedRecalled).ToList();
        return Enumerable.Range(0, StartsDrawn).Select(k => domain.Anywhere(best, draws.For(k))).MaxBy(x => domain.Gap(x, tried));
    }
}
