namespace Spsa.Rx;

/// <summary>A Newton step from the best foothold, held inside a trust region.</summary>
/// <param name="From">The foothold.</param>
/// <param name="Target">Where the step ends.</param>
/// <param name="Length">Its length in the metric.</param>
/// <param name="Promise">The fall in value that the model expects.</param>
/// <param name="Trust">The longest step that was allowed.</param>
/// <param name="Rejections">The steps in a row that made things worse.</param>
internal sealed record Stride(Foothold From, Vec Target, double Length, double Promise, double Trust, int Rejections)
{
    public static Stride Plan(Round round, Metric metric)
    {
        var (from, rejections) = round.Accepted ? (round.Here, 0) : (round.Belief.Foothold!, round.Belief.Rejections + 1);
        var (gradient, trust) = (metric.SlopeIn(from.Gradient), Math.Max(TrustAfter(round, metric), 3 * round.StepNoise));
        var newton = (gradient / -round.Curvature) + metric.StepIn(OffRidge(round));
        var step = rejections >= 2 ? 0 * newton : newton.Norm() > trust ? trust / newton.Norm() * newton : newton;
        var promise = -gradient.Dot(step) - (round.Curvature * step.Dot(step) / 2);
        return new(from, from.X + metric.StepOut(step), step.Norm(), promise, trust, rejections);
    }

    private static double TrustAfter(Round round, Metric metric)
    {
        var belief = round.Belief;
        var last = belief.Foothold is { } before ? metric.StepIn(round.Here.X - before.X).Norm() : 0;
        var promise = Math.Abs(belief.Promise);
        return !round.Accepted ? last * Math.Clamp(promise / ((2 * promise) - round.Fall), 0.1, 0.5)
            : last == 0 ? belief.Trust
            : belief.Promise > round.Margin && round.Fall < (0.2 * belief.Promise) - round.Margin ? 0.7 * last
            : Math.Max(0.7 * belief.Trust, 2.5 * last);
    }

    // On a ridge or a saddle the slope says nothing, but both probes of some pair are lower than the centre.
    private static Vec OffRidge(Round round)
    {
        var (even, odd) = (round.Reading.Even, round.Reading.Odd);
        var j = Enumerable.Range(0, even.Length).MinBy(k => double.IsNaN(even[k]) ? 0 : even[k]);
        var onRidge = round.Accepted && !round.Reading.CentreFailed && even[j] < -6 * round.Sd && Math.Abs(odd[j]) < -0.2 * even[j];
        return (!onRidge ? 0 : odd[j] > 0 ? -round.Here.Radius : round.Here.Radius) * round.Belief.Metric.StepOut(round.Directions[j]);
    }
}
