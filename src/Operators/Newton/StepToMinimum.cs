namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Steps to the model's least point within the bounds, and within a trust region about its measurements.</summary>
    /// <remarks>
    /// The region is a box, measured in each variable's own width. It grows while the agent's own model foresees its next round
    /// well, and shrinks when that goes badly or fails. A model that is singular or not convex is damped until it is neither.
    /// </remarks>
    public static IObservable<Iterate> StepToMinimum(this IObservable<QuadraticModel> models, Box? bounds = null) =>
        models.MapFold(new TrustBox(bounds), (trust, model) => trust.After(model));
}

/// <summary>What <c>StepToMinimum</c> remembers.</summary>
internal sealed record TrustBox(Box? Bounds)
{
    // A round's excess, as a share of the fall that the model foresaw, is good below the one and bad above the other.
    private const double GoodShare = 0.25;
    private const double BadShare = 0.75;

    // The radius is so many times the last move: until one goes badly, from then on, and after a bad one.
    private const double FirstGrowth = 4;
    private const double Growth = 2;
    private const double Shrinkage = 0.25;

    // One round shrinks the radius to no less than this share, and never below the least.
    private const double MostShrinkage = 1.0 / 16;
    private const double LeastRadius = 1e-12;

    private double Radius { get; init; } = 1;

    private LastRound? Last { get; init; }

    private long? LastBadRound { get; init; }

    public (TrustBox Next, Iterate Stepped) After(QuadraticModel model)
    {
        var trust = Last?.Number == model.Own.Number ? this : Judged(model) with { Last = model.Own };
        return (trust, model.At.Next(BoundedNewtonStep.Within(trust.RegionOf(model), model)));
    }

    private TrustBox Judged(QuadraticModel model)
    {
        var own = model.Own;
        if (Last is null || Last.Widths.IsWithin(0))
        {
            return this;
        }

        if (double.IsNaN(own.Excess))
        {
            return Shrunk(own, LengthOf(model.At.X - own.Centre, own.Widths));
        }

        var move = own.Centre - Last.Centre;
        var length = LengthOf(move, own.Widths);
        var bend = move.Dot(model.Hessian.Times(move)) / 2;
        var foreseen = Math.Max(Math.Abs(model.SlopeAt(Last.Centre).Dot(move) + bend), Math.Abs(bend));
        if (own.Excess > BadShare * foreseen)
        {
            return Shrunk(own, length);
        }

        // To grow straight after shrinking could cross a kink back and forth for ever.
        var grows = Math.Abs(own.Excess) <= GoodShare * foreseen && LastBadRound != Last.Number;
        var growth = LastBadRound is null ? FirstGrowth : Growth;
        return this with { Radius = Math.Max(grows ? growth * length : length, Math.Min(Radius, 1)) };
    }

    private TrustBox Shrunk(LastRound own, double length)
    {
        var least = Math.Max(MostShrinkage * Radius, LeastRadius);
        return this with { Radius = Math.Max(Shrinkage * Math.Min(length, Radius), least), LastBadRound = own.Number };
    }

    private static double LengthOf(Vec move, Vec widths) =>
        move.Map(widths, (step, width) => width > 0 ? Math.Abs(step) / width : 0).Max();

    // Along a variable that its own objective lacks, an agent keeps within the pooled width of where its peers are.
    private Box RegionOf(QuadraticModel model)
    {
        var own = model.Own;
        var d = own.Centre.Length;
        var centre = Vec.Generate(d, i => own.Widths[i] > 0 ? own.Centre[i] : model.At.X[i]);
        var reach = Vec.Generate(d, i => own.Widths[i] > 0 ? Radius * own.Widths[i] : model.Widths[i]);
        var (min, max) = (centre - reach, centre + reach);
        return Bounds is null ? new(min, max) : new(Bounds.Nearest(min), Bounds.Nearest(max));
    }
}
