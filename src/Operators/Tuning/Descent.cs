namespace Spsa.Rx;

/// <summary>How a search without noise has fared since it last began afresh.</summary>
internal sealed record Descent
{
    // A gain below this share of all that was gained is none.
    private static readonly double Resolution = Knob.Of("Resolution", 1e-9);

    // A valley that lies above the best is left when it gains less than this share of the difference.
    private static readonly double CatchingUp = Knob.Of("CatchingUp", 0.05);

    private double First { get; init; } = double.NaN;

    private double Least { get; init; } = double.PositiveInfinity;

    private double LeastOfAll { get; init; } = double.PositiveInfinity;

    /// <summary>The least value at the last gain.</summary>
    private double Mark { get; init; } = double.PositiveInfinity;

    /// <summary>The time since then, as a share of what is waited for.</summary>
    private double Idle { get; init; }

    /// <summary>A gain too small to count.</summary>
    public double Negligible => Resolution * (First - LeastOfAll);

    public Descent Afresh(double least) => this with { Least = least, Mark = least, Idle = 0 };

    public Descent After(Probe probe, Vec values, int dimension)
    {
        var known = values.Where(double.IsFinite).DefaultIfEmpty(double.PositiveInfinity).ToList();
        var least = Math.Min(Least, known.Min());
        var first = double.IsFinite(First) ? First : known[0];
        var next = this with { First = first, Least = least, LeastOfAll = Math.Min(LeastOfAll, least) };

        // A surrogate waits until it has renewed its evaluations, and pairs wait for a dozen cycles.
        var patience = probe.Listing is not null ? Knob.Of("Patience", 1) * SurrogateFit.LeastObservations(dimension) + 10 : (12 * Perturbation.OrthogonalCycleLength(dimension)) + 40;
        var slight = probe.Listing is not null ? next.Negligible : 1e-15 * Math.Abs(least);
        var gained = Mark - least > Math.Max(slight, CatchingUp * (least - next.LeastOfAll));
        var shrunk = probe.Listing is null && probe.Radius < 1e-12 * (1 + probe.At.X.Norm());
        return next with { Mark = gained ? least : Mark, Idle = shrunk ? 2 : gained ? 0 : Idle + (probe.Direction.Count / patience) };
    }

    public bool StandsStill => Idle > 1;
}
