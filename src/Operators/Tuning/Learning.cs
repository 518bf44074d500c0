namespace Spsa.Rx;

/// <summary>One round of the self-tuning method: learn the shape, plan a step, average under noise, and choose the next radius.</summary>
internal static class Learning
{
    private const double LongestReach = 100;

    public static Belief After(Round round)
    {
        var belief = round.Belief;
        var (metric, onAxes) = Shaping.Learn(round);
        var stride = Stride.Plan(round, metric);

        // The value that a full step throws away by following the noise in its gradient.
        var waste = round.Curvature * round.StepNoise * round.StepNoise / 2 * Math.Max(1, belief.Settling.Jitter);
        var progress = round.Fall > round.Margin || stride.Promise > round.Margin + (4 * waste);
        var settling = progress ? Settling.At(stride.From.X, belief.Settling.Contrast) : belief.Settling.With(round, metric, stride.Target);
        var gain = progress || !round.Accepted ? 1 : Math.Min(1, Math.Max(0.5 * round.Sd / waste, 2 / (2 + belief.Settling.Rounds)));

        // Most coordinates keep their probes within reach through the radius, and any that stick out through the metric.
        var extents = metric.Spread().Map(belief.Reach, (spread, reach) => spread * (onAxes ? Math.Sqrt(stride.Target.Length) : 1) / reach);
        var widest = 1 / extents.Order().ElementAt((extents.Length - 1) / 2);
        var radius = Math.Min(Radius(round, stride, progress), widest);
        return belief with
        {
            At = belief.At.Next(stride.From.X.AddScaled(gain, stride.Target - stride.From.X)),
            Metric = metric.Scaled(extents.Map(belief.Room.Least.Map(belief.Reach, (least, reach) => least / reach), (extent, least) =>
                Math.Max(Math.Min(1, 1.5 / (radius * extent)), least / (radius * extent)))),
            Radius = radius,
            Trust = stride.Trust,
            OnAxes = onAxes,
            Reach = Reach(round, radius * extents, allHeld: radius > 0.9 * widest),
            Rise = round.Curvature * radius * radius / 2,
            Noise = progress ? round.Noise.Doubted() : round.Noise,
            Foothold = stride.From,
            Promise = gain * stride.Promise,
            Rejections = stride.Rejections,
            Settling = settling,
        };
    }

    /// <summary>After a round that failed: back towards the foothold, or with none yet, to any point that worked or further afield.</summary>
    public static Belief Retreat(Belief belief, Measurement measured)
    {
        if (belief.Foothold is { } foothold)
        {
            var back = belief.At.Next(belief.At.X.AddScaled(0.75, foothold.X - belief.At.X));
            return belief with { At = back, Trust = belief.Trust / 4, Radius = belief.Radius / 2, Rise = belief.Rise / 4, Promise = belief.Promise / 4 };
        }

        var best = Enumerable.Range(0, measured.Probe.Count).MinBy(k => double.IsNaN(measured.Values[k]) ? double.PositiveInfinity : measured.Values[k]);
        return double.IsNaN(measured.Values[best])
            ? belief with { At = belief.At.Next(belief.At.X), Radius = 3 * belief.Radius }
            : belief with { At = belief.At.Next(measured.Probe[best].X), Settling = Settling.At(measured.Probe[best].X, belief.Settling.Contrast) };
    }

    // Reach follows the steps that bring real progress but not drift, or a parameter that does not matter would wander ever faster.
    private static Vec Reach(Round round, Vec used, bool allHeld)
    {
        var belief = round.Belief;
        return Vec.Generate(used.Length, i =>
        {
            var most = allHeld && round.Blind ? Math.Max(LongestReach, belief.Room.Free[i]) : used[i] > 0.9 && round.Reading.Complete ? belief.Room.Free[i] : 0;
            var travelled = round.Fall > round.Margin ? 2 * Math.Abs(belief.At.X[i] - belief.Foothold!.X[i]) : 0;
            return Math.Min(belief.Room.Most[i], Math.Max(Math.Max(belief.Reach[i], travelled), Math.Min(most, 1.5 * belief.Reach[i])));
        });
    }

    // Wide enough for the curvature to stand out from the noise, and to smooth over what is small beside the step.
    private static double Radius(Round round, Stride stride, bool progress)
    {
        var belief = round.Belief;
        var aboveNoise = belief.RadiusNow * Math.Sqrt(belief.Settling.Contrast * round.Sd / round.Rise);
        var coverage = Math.Max(1, Math.Sqrt((double)stride.Target.Length / belief.Pairs));
        var withStep = 0.3 * coverage * (stride.Rejections >= 2 ? 0.3 * belief.Radius : stride.Length);
        var most = round.Reading.FailedShare > 0.4 ? 0.7 : 2;
        return belief.Narrow && !progress
            ? belief.Radius
            : Math.Clamp(Math.Max(aboveNoise, withStep), (progress ? 0.5 : 0.3) * belief.Radius, most * belief.Radius);
    }
}
