namespace Spsa.Rx;

/// <summary>A point that was measured, with its gradient and the radius at which that was taken.</summary>
internal sealed record Foothold(Vec X, double Value, Vec Gradient, bool Complete, double Radius);

/// <summary>How far the reach of the probes may grow in each coordinate.</summary>
/// <param name="Free">This far just because the coordinate seems to matter less than the others.</param>
/// <param name="Most">Never further than this.</param>
/// <param name="Least">Probes never come closer than this, which for an integer is most of a step.</param>
internal sealed record Room(Vec Free, Vec Most, Vec Least);

/// <summary>All that the self-tuning method knows between two rounds. Lengths are in the metric's coordinates.</summary>
/// <param name="At">The centre of the next round.</param>
/// <param name="Pairs">The pairs in a round.</param>
/// <param name="Seed">The seed of the directions.</param>
/// <param name="Room">Limits on the reach.</param>
internal sealed record Belief(Iterate At, int Pairs, Seed Seed, Room Room)
{
    public Metric Metric { get; init; } = Metric.Identity(At.X.Length);

    public double Radius { get; init; } = 0.25;

    /// <summary>The longest step that is allowed next.</summary>
    public double Trust { get; init; } = 0.5 * Math.Sqrt(At.X.Length);

    /// <summary>Whether the probes still follow the axes, to learn each parameter's own scale.</summary>
    public bool OnAxes { get; init; } = true;

    /// <summary>How far probes may go in each coordinate.</summary>
    public Vec Reach { get; init; } = Vec.Repeat(1, At.X.Length);

    /// <summary>The even part that the next round should show at full radius.</summary>
    public double Rise { get; init; }

    public NoiseLevel Noise { get; init; }

    /// <summary>The last point that was accepted.</summary>
    public Foothold? Foothold { get; init; }

    /// <summary>The fall in value that the last step was expected to bring.</summary>
    public double Promise { get; init; }

    /// <summary>The steps in a row that made things worse.</summary>
    public int Rejections { get; init; }

    public Settling Settling { get; init; } = Settling.At(At.X, contrast: 10);

    /// <summary>Whether this round measures the centre twice. A small round takes turns between this and the answer.</summary>
    public bool Repeats => Pairs >= 5 || At.Step < 4 || At.Step % 2 == 0;

    /// <summary>Whether this round also measures the answer.</summary>
    public bool Checks => Pairs >= 5 || !Repeats;

    /// <summary>Whether this round probes at half the radius, to see whether the radius biases the answer.</summary>
    public bool Narrow => Metric.IsLearnt && Settling.Rounds >= 2 && At.Step % 3 == 1;

    public double RadiusNow => Narrow ? Radius / 2 : Radius;

    public double RiseNow => Narrow ? Rise / 4 : Rise;
}
