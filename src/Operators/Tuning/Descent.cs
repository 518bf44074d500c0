namespace Spsa.Rx;

/// <summary>How a search without noise has fared since it last began afresh.</summary>
internal sealed record Descent
{
    // A gain below this share of all that was gained is none.
    private const double Resolution = 1e-9;

    // A valley that lies above the best is left when it gains less than this share of the difference.
    private const double CatchingUp = 0.05;

    // Pairs wait for a gain for a dozen cycles and some more. A surrogate waits until it has renewed its sites.
    private const int IdleCycles = 12;
    private const int IdlePairs = 40;
    private const int IdleSites = 10;

    /// <summary>A gain too small to count.</summary>
    public double Negligible => Resolution * (First - LeastOfAll);

    public bool StandsStill => Idle > 1;

    private double First { get; init; } = double.NaN;

    private double Least { get; init; } = double.PositiveInfinity;

    private double LeastOfAll { get; init; } = double.PositiveInfinity;

    /// <summary>The least value at the last gain.</summary>
    private double Mark { get; init; } = double.PositiveInfinity;

    /// <summary>The time since then, as a share of what is waited for.</summary>
    private double Idle { get; init; }

    public Descent Afresh(double least) => this with { Least = least, Mark = least, Idle = 0 };

    public Descent After(Probe probe, Vec values, int dimension)
    {
        var known = values.Where(double.IsFinite).DefaultIfEmpty(double.PositiveInfinity).ToList();
        var least = Math.Min(Least, known.Min());
        var first = double.IsFinite(First) ? First : known[0];
        var next = this with { First = first, Least = least, LeastOfAll = Math.Min(LeastOfAll, least) };

        // Pairs go on to the last digit. A surrogate's evaluations are better spent on another valley.
        var listed = probe.Listing is not null;
        var slight = listed ? next.Negligible : 1e-15 * Math.Abs(least);
        var gained = Mark - least > Math.Max(slight, CatchingUp * (least - next.LeastOfAll));
        var patience = listed
            ? Window.Least(dimension) + IdleSites
            : (IdleCycles * Perturbation.OrthogonalCycleLength(dimension)) + IdlePairs;
        var shrunk = !listed && probe.Radius < 1e-12 * (1 + probe.At.X.Norm());
        var idle = gained ? 0 : Idle + ((double)probe.Direction.Count / patience);
        return next with { Mark = gained ? least : Mark, Idle = shrunk ? double.PositiveInfinity : idle };
    }
}
