namespace Spsa.Rx;

/// <summary>All that a search has measured, and which of it is believed.</summary>
/// <param name="Space">The search's coordinates.</param>
/// <param name="Counter">The counts, and the best evaluation in the user's own parameters.</param>
/// <param name="Tames">False if the user has said that rare events are the point.</param>
internal sealed record SearchLog(Space Space, EvaluationCounter Counter, bool Tames)
{
    // The stages square values, so those beyond this are pressed together. They keep their order.
    private const double Huge = 1e100;

    // A false value is looked for after so many evaluations, and again each time that they have grown by one in so many.
    private const int InspectionSpacing = 8;

    /// <summary>Every evaluation, in the search's coordinates.</summary>
    public History History => Kept with { Repeats = Counter.Repeats };

    /// <summary>A value that keeps coming at random, far from all the others.</summary>
    public FalseValue? FalseValue { get; private init; }

    /// <summary>The best evaluation, if the objective has no noise.</summary>
    public Evaluation? ExactBest => Counter.Exact ? Counter.Best : null;

    /// <summary>The lowest evaluation that is believed, at a point that could be the answer.</summary>
    public Evaluation? BestSeen => Counter.Best?.Value != Kept.Ignored ? Counter.Best : Kept.All
        .Where(one => Kept.Counts(one) && Space.Domain.Holds(one.X))
        .Select(one => (Evaluation?)(one with { X = Space.Decode(one.X) }))
        .MinBy(one => one!.Value.Value);

    private History Kept { get; init; } = History.Empty;

    private long NextInspection { get; init; } = InspectionSpacing;

    /// <summary>A value, or NaN if it is the false one.</summary>
    public double Believed(double value) => value == Kept.Ignored ? double.NaN : value;

    /// <summary>Values as the stages are to see them.</summary>
    public Vec ForStages(Vec values) => values.Map(value => Squarable(Believed(value)));

    /// <summary>With a measurement that was not asked for.</summary>
    public SearchLog Recalling(Evaluation one)
    {
        var u = Space.EncodeAnywhere(one.X);
        var mayBeAnswer = double.IsFinite(one.Value) && Space.Allows(one.X);
        return this with
        {
            Kept = u.IsFinite ? Kept.Append(one with { X = u, Value = Squarable(one.Value) }) : Kept,
            Counter = mayBeAnswer ? Counter.Recalling(one with { IsGiven = true }) : Counter,
        };
    }

    /// <summary>With the evaluations of a round.</summary>
    /// <param name="round">The evaluations.</param>
    /// <param name="listed">
    /// The probe, if it listed just these points. They are kept to the last bit, to be asked for again.
    /// </param>
    public SearchLog After(IReadOnlyList<Evaluation> round, Probe? listed = null)
    {
        Evaluation Encoded(Evaluation one, int k) => one with
        {
            X = listed?[k].X ?? Space.EncodeAnywhere(one.X),
            Against = one.Against.Length == 0 ? [] : Space.EncodeAnywhere(one.Against),
            Value = Squarable(one.Value),
        };

        var kept = round.Select(Encoded).Aggregate(Kept, (history, one) => history.Append(one));
        var counter = Counter.After(round).Taming(round.Count(one => one.Value == Kept.Ignored));
        var next = this with { Kept = kept, Counter = counter };
        var due = Tames && !counter.ByDuels && counter.Noisy && counter.Evaluations >= NextInspection;
        return due ? next.Inspected() : next;
    }

    /// <summary>The place of the latest evaluation that gave these numbers, or −1 if it has been forgotten.</summary>
    public int PlaceOf(Evaluation like) =>
        Kept.All.FindLastIndex(one => one.Value == Squarable(like.Value) && one.Violation == like.Violation);

    /// <summary>With the mark of a fresh start, from the evaluation at a place, or from elsewhere if that is −1.</summary>
    public SearchLog Afresh(int anchor) => this with { Kept = Kept with { BeforeFreshStart = Kept.All.Count, Anchor = anchor } };

    private static double Squarable(double value) =>
        Math.Abs(value) > Huge ? Math.CopySign(Huge * (1 + Math.Log(Math.Abs(value) / Huge)), value) : value;

    private SearchLog Inspected()
    {
        var found = FalseValue.Among(Kept.All) ?? FalseValue;
        double? ignored = found is { IsDropped: true } ? found.Value : null;
        var newlyIgnored = ignored == Kept.Ignored ? 0 : Kept.All.Count(one => one.Value == ignored);
        return this with
        {
            FalseValue = found,
            Kept = Kept with { Ignored = ignored },
            Counter = Counter.Taming(newlyIgnored),
            NextInspection = Counter.Evaluations + (Counter.Evaluations / InspectionSpacing),
        };
    }
}
