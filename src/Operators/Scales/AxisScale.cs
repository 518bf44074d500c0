namespace Spsa.Rx;

/// <summary>What is known of one variable's scale, and when to measure it again.</summary>
internal sealed record AxisScale
{
    // The first guess of the width is this share of the variable, or this much if it is 0.
    private const double FirstShare = 0.3;

    // The width stays between these multiples of the variable. From a start of 0, which has no size, it may reach this far.
    private const double Narrowest = 1e-9;
    private const double Widest = 1e4;
    private const double WidestFromZero = 1e15;

    // A search costs about ten evaluations. It is made after 1, 2, 4 and so on visits, and then once in so many.
    private const int LongestInterval = 32;

    // One that finds nothing costs a hundred, so those come ever more rarely, by this factor.
    private const int FruitlessSpacing = 4;

    // The mean of the pairs shows a faint slope at this many standard errors. It is tested at every visit.
    private const double Significance = 4.5;

    // More averaging calls for less bias: the radius falls as n^(−1/6) (Kiefer and Wolfowitz, 1952).
    private const double RadiusPower = -1.0 / 6;

    /// <summary>Whether the variable has been seen to change the value. Until then its slope counts as 0.</summary>
    public bool Matters { get; private init; }

    /// <summary>The curvature that is safe to step by, or 0 until the variable matters.</summary>
    public double Curvature => Matters ? SafeCurvature : 0;

    /// <summary>The radius of the next pair.</summary>
    public double Radius => Matters
        ? Math.Max(Parabola.UnbiasedRadius * Math.Pow(Visits + 1, RadiusPower), Least)
        : Parabola.Width;

    public long Visits { get; private init; }

    private Parabola Parabola { get; init; }

    private double SafeCurvature { get; init; }

    private double FirstWidth { get; init; }

    private double FirstReach { get; init; }

    private double SearchedAt { get; init; }

    private long VisitsAtSearch { get; init; }

    /// <summary>The sum of the pairs' odd parts while the variable has not mattered, and their number.</summary>
    private (double Sum, long Count) Odds { get; init; }

    private bool Failed { get; init; }

    private double Least => Narrowest * Math.Abs(SearchedAt);

    public static AxisScale StartingAt(double x)
    {
        var width = x == 0 ? FirstShare : FirstShare * Math.Abs(x);
        var reach = x == 0 ? WidestFromZero : Widest * Math.Abs(x);
        return new() { Parabola = new() { Width = width }, FirstWidth = width, FirstReach = reach };
    }

    /// <summary>Whether a search is due: by the schedule, after a failure, or since the variable has left the parabola.</summary>
    public bool IsDueAt(double x)
    {
        if (Visits == 0 || Failed)
        {
            return true;
        }

        return Matters
            ? Visits - VisitsAtSearch > Math.Min(VisitsAtSearch, LongestInterval) || Math.Abs(x - SearchedAt) > Parabola.Width / 2
            : Visits > FruitlessSpacing * VisitsAtSearch;
    }

    /// <summary>The width from which to search at a point. One that showed nothing may have been narrowed by chance.</summary>
    public double GuessAt(double x)
    {
        var least = Parabola.IsVisible ? Narrowest * Math.Abs(x) : Math.Max(FirstWidth, FirstShare * Math.Abs(x));
        return Math.Max(Parabola.Width, least);
    }

    /// <summary>After a search, or one that could not be made.</summary>
    public AxisScale Searching(double x, WidthSearch? search)
    {
        var guess = GuessAt(x);
        var searched = this with { SearchedAt = x, VisitsAtSearch = Visits };
        var widest = Math.Max(FirstReach, Widest * Math.Abs(x));
        if (search?.From(guess, Narrowest * Math.Abs(x), widest) is not { } parabola)
        {
            return searched;
        }

        // A batch of data may show less curvature than the whole, so at the same width the last one fades by halves.
        var kept = Matters && parabola.Width <= Parabola.Width ? SafeCurvature / 2 : 0;
        return searched with
        {
            Parabola = parabola,
            SafeCurvature = Math.Max(parabola.SafeCurvature, kept),
            Matters = Matters || parabola.IsVisible || parabola.Width < guess,
        };
    }

    /// <summary>After a pair with this odd part, whose variance by chance is half a value's.</summary>
    public AxisScale After(double odd)
    {
        var visited = this with { Visits = Visits + 1, Failed = !double.IsFinite(odd) };
        if (Matters || visited.Failed)
        {
            return visited;
        }

        var (sum, count) = (Odds.Sum + odd, Odds.Count + 1);
        var shown = Math.Abs(sum) > Significance * Parabola.Noise * Math.Sqrt(count / 2.0);
        var curvature = (Parabola with { Wide = Parabola.Wide with { Odd = sum / count } }).SafeCurvature;
        return visited with { Odds = (sum, count), Matters = shown, SafeCurvature = curvature };
    }
}
