namespace Spsa.Rx;

/// <summary>Learns the metric: from the curvature along each direction, then from how the gradient changed over the last step.</summary>
internal static class Shaping
{
    private const int MostAxisRounds = 6;

    public static (Metric Metric, bool OnAxes) Learn(Round round)
    {
        var (belief, metric, onAxes) = (round.Belief, round.Belief.Metric, false);
        if (!metric.IsLearnt || !round.Tame)
        {
            return (metric, onAxes);
        }

        if (!belief.Narrow && !round.Reading.CentreFailed)
        {
            var factors = Enumerable.Range(0, belief.At.X.Length).Select(j => Stretch(round, j)).ToArray();
            onAxes = belief.OnAxes && belief.At.Step + 1 < MostAxisRounds && factors.Max() > 4 * factors.Min();
            metric = metric.Stretched(round.Directions.Take(factors.Length), factors);
        }

        return (belief.Foothold is { Complete: true } before && round.Here.Complete && !onAxes ? Secant(round, before, metric) : metric, onAxes);
    }

    // Axes are corrected in full. A random direction mixes all curvatures, so it gets a half step. The floor discounts noise.
    private static double Stretch(Round round, int j)
    {
        var (reading, onAxes) = (round.Reading, round.Belief.OnAxes);
        var even = onAxes ? Enumerable.Range(0, round.Bases).Average(basis => reading.Even[(basis * round.Here.X.Length) + j]) : reading.Even[j];
        var floor = (3 * round.Sd) + (onAxes ? 0 : 0.1 * round.Rise);

        // On a plane there is no curvature to go by, so along the axes a little of the slope stands in for it.
        var ratio = (Math.Abs(even) + floor + (onAxes ? 0.05 * Math.Abs(reading.Odd[j]) : 0))
            / (reading.Rise + floor + (onAxes ? 0.05 * reading.Odd.Average(Math.Abs) : 0));
        return double.IsNaN(ratio) ? 0.9 : onAxes ? Math.Clamp(1 / Math.Sqrt(ratio), 0.01, 30) : Math.Clamp(Math.Pow(ratio, -0.25), 0.5, 1.5);
    }

    private static Metric Secant(Round round, Foothold before, Metric metric)
    {
        var (s, y) = (metric.StepIn(round.Here.X - before.X), metric.SlopeIn(round.Here.Gradient - before.Gradient) / round.Curvature);
        var error = round.StepNoise * double.Hypot(1, round.Here.Radius / before.Radius);
        var (sy, ss, surprise) = (s.Dot(y), s.Dot(s), (y - s).Norm());
        if (!(Math.Max(y.Norm(), s.Norm()) > 4 * error && ss > 0 && surprise > 0))
        {
            return metric;
        }

        // Powell's damping keeps the curvature positive, the cap survives a kink, and the last factor discounts noise.
        var belief = Math.Min(sy >= 0.2 * ss ? 1 : 0.8 * ss / (ss - sy), 30 * Math.Sqrt(ss) / surprise) / (1 + (2 * Math.Pow(error / surprise, 2)));
        return metric.WithSecant(s, s.AddScaled(belief, y - s));
    }
}
