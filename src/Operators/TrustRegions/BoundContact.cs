namespace Spsa.Rx;

/// <summary>How the steps have lately pressed on the bounds (a projected Newton method; Bertsekas, 1982).</summary>
internal sealed record BoundContact(Box Bounds)
{
    // A push against a bound is remembered for so many steps, or noise would keep lifting the iterate off it.
    private const double PushMemory = 3;

    // While a coordinate keeps pressing, a narrower probe is enough to see that, and strays less far from the bound.
    // Its share of the reach changes by these factors in a cycle, down to a least.
    private const double WhilePressing = 0.7;
    private const double WhileFree = 4;
    private const double LeastReach = 0.01;

    /// <summary>For each coordinate, the share of its usual reach that is enough. Empty at first.</summary>
    public Vec Reach { get; private init; }

    /// <summary>How far beyond its bound each coordinate would have gone. Empty at first.</summary>
    public Vec Overshoot { get; init; }

    /// <summary>
    /// Parts a direction into what can move, and the force on the bounds, which must not turn or pace the rest.
    /// </summary>
    public (Vec Free, Vec Force) Split(Vec x, Ellipsoid room, Vec downhill)
    {
        var least = x.Map(Bounds.Min, static (at, min) => at <= min ? 0 : double.NegativeInfinity);
        var most = x.Map(Bounds.Max, static (at, max) => at >= max ? 0 : double.PositiveInfinity);
        return room.Nearest(downhill, least, most);
    }

    /// <summary>The reach after a share of a cycle with this force on the bounds.</summary>
    public BoundContact Pressing(Vec force, double share)
    {
        double Next(int i) => Reach[i] * Math.Pow(force[i] == 0 ? WhileFree : WhilePressing, share);
        return this with { Reach = Vec.Generate(force.Length, i => Reach.Length == 0 ? 1 : Math.Clamp(Next(i), LeastReach, 1)) };
    }

    /// <summary>Takes a step within the bounds. It goes at most half way to one that the probe has not reached.</summary>
    /// <param name="model">The iterate and its probe.</param>
    /// <param name="room">The metric in which the step is projected.</param>
    /// <param name="step">The step of the free part.</param>
    /// <param name="push">How far the force would have moved each coordinate.</param>
    public (BoundContact Next, Vec X) After(LocalModel model, Ellipsoid room, Vec step, Vec push)
    {
        var (x, touching) = (model.At.X, model.Design.Touching);
        bool Touches(int i) => touching.Length > 0 && touching[i] > 0;
        Vec Limit(Vec bound) => Vec.Generate(x.Length, i => Touches(i) ? bound[i] : (x[i] + bound[i]) / 2);
        bool IsHeld(int i) => room.SquareOf(i) > 0 && (x[i] <= Bounds.Min[i] || x[i] >= Bounds.Max[i]);

        var pushed = Overshoot.Length == 0 ? push : push + Overshoot;
        var force = Vec.Generate(x.Length, i => IsHeld(i) ? pushed[i] / room.SquareOf(i) : 0);
        var (next, resisted) = room.Nearest(x + step + room.Steepest(force), Limit(Bounds.Min), Limit(Bounds.Max));
        var overshoot = room.PushOf(resisted, most: PushMemory * RootMeanSquare.Of(step + push));
        return (this with { Overshoot = overshoot }, Bounds.Nearest(next));
    }
}
