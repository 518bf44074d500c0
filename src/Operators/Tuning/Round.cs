namespace Spsa.Rx;

/// <summary>A round's reading set against the belief: a local model with one curvature, and the verdict on the last step.</summary>
internal sealed class Round
{
    public Round(Belief belief, Vec[] directions, Reading reading)
    {
        (Belief, Directions, Reading, Noise) = (belief, directions, reading, belief.Noise.With(reading.Scatter));
        var (d, r) = (belief.At.X.Length, belief.RadiusNow);
        Sd = Math.Max(Noise.Sd, Math.Max(4e-16 * Math.Abs(reading.Centre), 1e-150));
        Bases = belief.Metric.IsLearnt ? belief.Pairs / d : 1;
        var slope = directions.Select((u, j) => reading.Odd[j] / (r * Bases) * u).Aggregate((a, b) => a + b);
        SlopeNoise = Sd / r * Math.Sqrt(belief.Pairs / 2.0) / Bases;
        Blind = reading.Rise < 2 * Sd && slope.Norm() < 2 * SlopeNoise;

        // Between kinks the curvature vanishes, and under noise it may seem to. So it falls by at most half in a round.
        var remembered = belief.OnAxes ? 0 : belief.Narrow ? belief.RiseNow : belief.Rise / 2;
        Rise = new[] { reading.Rise, remembered, Sd, 0.01 * r * slope.Norm() }.Max();
        Curvature = 2 * Rise / (r * r);
        Here = new(belief.At.X, reading.Centre, belief.Metric.SlopeOut(slope), reading.Complete, r);
    }

    public Belief Belief { get; }

    public Vec[] Directions { get; }

    public Reading Reading { get; }

    public NoiseLevel Noise { get; }

    /// <summary>The noise's standard deviation, and never less than rounding error.</summary>
    public double Sd { get; }

    /// <summary>How many times over the directions cover the space.</summary>
    public int Bases { get; }

    /// <summary>The length of the error that noise puts in the gradient.</summary>
    public double SlopeNoise { get; }

    /// <summary>Whether neither slope nor curvature stood out from the noise.</summary>
    public bool Blind { get; }

    public double Rise { get; }

    public double Curvature { get; }

    public Foothold Here { get; }

    /// <summary>The length of the error that noise puts in a Newton step.</summary>
    public double StepNoise => SlopeNoise / Curvature;

    /// <summary>A difference between two values that noise does not explain.</summary>
    public double Margin => 4 * Sd;

    public double Fall => Belief.Foothold is { } before ? before.Value - Here.Value : 0;

    /// <summary>After two rejections the foothold itself was measured again, and that reading replaces the old one.</summary>
    public bool Accepted => Fall >= -Margin || Belief.Rejections >= 2;

    /// <summary>Whether this point is like enough to the foothold for its shape to be worth learning.</summary>
    public bool Tame => Accepted || -Fall < 3 * Math.Max(Belief.Promise, Rise);
}
