namespace Spsa.Rx;

/// <summary>What the comparisons so far show of the iterate, against the incumbent.</summary>
internal enum Standing
{
    Undecided,
    Better,
    Worse,
}

/// <summary>A sequential test of the iterate against the incumbent (Shashaani, Hashemi and Pasupathy, 2018).</summary>
/// <remarks>Differences on shared seeds are summed until the sum is beyond so many of its standard errors, either way.</remarks>
internal sealed record IncumbentTest
{
    // A probe fits beside a wall only some way off it. Going back there costs up to so many of a pair's usual differences.
    private const double WallRoom = 5;

    /// <summary>At first, the first iterate that gave a value.</summary>
    public Incumbent? Incumbent { get; private init; }

    /// <summary>The sum of the incumbent's values less the iterate's, since the last verdict.</summary>
    private double Lead { get; init; }

    private double LeadVariance { get; init; }

    private int Comparisons { get; init; }

    private bool FailsAtRandom { get; init; }

    /// <summary>After a probe, which may have measured an incumbent.</summary>
    /// <param name="model">The probe and its values.</param>
    /// <param name="significance">The standard errors at which a difference is believed.</param>
    /// <param name="rareSlopeSquare">The mean square of slopes too rare for the noise estimate to have seen, or 0.</param>
    public (IncumbentTest Next, Standing Standing) After(LocalModel model, double significance, double rareSlopeSquare)
    {
        var (design, values) = (model.Design, model.Measured.Values);
        var x = design.Drawn.At.X;
        var iterateWorked = design.Plan.HasCentre && double.IsFinite(values[design.IterateIndex]);
        var incumbent = Incumbent ?? (iterateWorked ? new(x, 0, 0) : null);
        var test = this with { Incumbent = incumbent, FailsAtRandom = FailsAtRandom || model.IncumbentFailed };
        if (design.Plan.Incumbent is not { } measured || measured.Retreats != incumbent?.Retreats)
        {
            return (test, Standing.Undecided);
        }

        // A probe that was under way may have measured an earlier incumbent, whose gain since is known.
        var lead = values[^1] - values[design.IterateIndex] + measured.Gain - incumbent.Gain;
        test = double.IsFinite(lead) ? test.Adding(lead, model, RootMeanSquare.Of(x - measured.X), rareSlopeSquare) : test;

        var margin = significance * Math.Sqrt(test.LeadVariance);
        if (test.Lead > margin)
        {
            var gain = incumbent.Gain + (test.Lead / test.Comparisons);
            return (test.Afresh(incumbent with { X = x, Gain = gain }), Standing.Better);
        }

        var allowance = model.AtWall ? WallRoom * Math.Sqrt(model.MeanSquareOdd) * test.Comparisons : 0;
        var onlyIterateFailed = !model.IncumbentFailed && !double.IsFinite(lead);
        return (onlyIterateFailed && test.BelievesFailure(model)) || test.Lead < -margin - allowance
            ? (test.Afresh(incumbent with { Retreats = incumbent.Retreats + 1 }), Standing.Worse)
            : (test, Standing.Undecided);
    }

    private IncumbentTest Afresh(Incumbent incumbent) => new() { Incumbent = incumbent, FailsAtRandom = FailsAtRandom };

    private IncumbentTest Adding(double lead, LocalModel model, double distance, double rareSlopeSquare)
    {
        var variance = 2 * Math.Pow(model.Errors.Within(distance / Math.Sqrt(2)), 2);
        var rareVariance = variance == 0 ? 0 : rareSlopeSquare * model.At.X.Length * distance * distance;
        return this with
        {
            Lead = Lead + lead,
            LeadVariance = LeadVariance + variance + rareVariance,
            Comparisons = Comparisons + 1,
        };
    }

    // A failure is no accident if half the pairs' points failed too, or beside a wall when none has come at random.
    private bool BelievesFailure(LocalModel model) =>
        model.PairValues.Count(double.IsFinite) <= model.Design.Drawn.Count || (model.AtWall && !FailsAtRandom);
}
