namespace Spsa.Rx;

/// <summary>What <c>StepToMinimum</c> remembers.</summary>
internal sealed record TrustBox(Box? Bounds)
{
    // A round's excess, as a share of the fall that the model foresaw, is good below the one and bad above the other.
    private const double GoodShare = 0.25;
    private const double BadShare = 0.75;

    // So many standard errors of an excess are put down to chance.
    private const double Unusual = 3;

    // The radius is so many times the last move: until one goes badly, from then on, and after a bad one.
    private const double FirstGrowth = 4;
    private const double Growth = 2;
    private const double Shrinkage = 0.25;

    // One round shrinks the radius to no less than this share of itself or of a width, and never below the least.
    private const double MostShrinkage = 1.0 / 16;
    private const double LeastRadius = 1e-12;

    // A move within this share of the radius, or of a width, says nothing of how far the model holds.
    private const double Negligible = 1e-3;

    private double Radius { get; init; } = 1;

    private QuadraticModel? Last { get; init; }

    private bool HasShrunk { get; init; }

    private bool HasJustShrunk { get; init; }

    public (TrustBox Next, Iterate Stepped) After(QuadraticModel model)
    {
        var judged = Last is null || Last.Own.Number == model.Own.Number ? this : Rescaled(Last, model).Judged(Last, model);
        var least = BoundedNewtonStep.Within(judged.RegionOf(model), model);
        return (judged with { Last = model }, model.At.Next(least));
    }

    private static double LengthOf(Vec move, Vec widths) =>
        move.Map(widths, (step, width) => width > 0 ? Math.Abs(step) / width : 0).Max();

    // Once a step has gone badly, a wider parabola is no reason for a longer one. A search far from a kink finds a wide one.
    private TrustBox Rescaled(QuadraticModel before, QuadraticModel model)
    {
        var widening = Math.Max(1, LengthOf(model.Own.Widths, before.Own.Widths));
        return HasShrunk ? this with { Radius = Radius / widening } : this;
    }

    private TrustBox Judged(QuadraticModel before, QuadraticModel model)
    {
        var round = model.Own;
        if (before.Own.Widths.IsWithin(0))
        {
            return this;
        }

        if (round.Failed)
        {
            return Shrunk(LengthOf(model.At.X - before.Own.Centre, round.Widths));
        }

        var move = round.Centre - before.Own.Centre;
        var length = LengthOf(move, round.Widths);
        if (length < Negligible * Math.Min(Radius, 1))
        {
            return this;
        }

        var bend = move.Dot(before.Hessian.Times(move)) / 2;
        var foreseen = Math.Max(Math.Abs(before.SlopeAt(before.Own.Centre).Dot(move) + bend), Math.Abs(bend));
        var forecast = round.Forecast;
        var chance = Unusual * forecast.Error;
        if (forecast.Excess - chance > BadShare * foreseen)
        {
            return Shrunk(length);
        }

        // To grow straight after shrinking could cross a kink back and forth for ever.
        var miss = Math.Abs(forecast.Excess) - chance;
        var grows = miss <= GoodShare * foreseen && !HasJustShrunk;
        var growth = HasShrunk ? Growth : FirstGrowth;
        var radius = Math.Max(grows ? growth * length : length, Math.Min(Radius, 1));

        // A fall earns no more than a width if it is lost in the noise, or is huge only since a peer has strayed.
        var isSure = foreseen > forecast.Error && miss <= BadShare * forecast.Size;
        return this with { Radius = isSure ? radius : Math.Min(radius, 1), HasJustShrunk = false };
    }

    private TrustBox Shrunk(double length)
    {
        var least = Math.Max(MostShrinkage * Math.Min(Radius, 1), LeastRadius);
        var radius = Math.Max(Shrinkage * Math.Min(length, Radius), least);
        return this with { Radius = radius, HasShrunk = true, HasJustShrunk = true };
    }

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
