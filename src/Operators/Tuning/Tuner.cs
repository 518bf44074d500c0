namespace Spsa.Rx;

/// <summary>The self-tuning method between two rounds. It is an immutable value, to be fed round a loop by <c>Tune</c>.</summary>
/// <remarks>
/// It takes a change of 1 in each coordinate to be large but not absurd, and knows no bounds; <see cref="Optimize"/> adds
/// scales, bounds and a budget. Unlike the named methods, what it gives from a seed may improve from release to release.
/// </remarks>
public readonly struct Tuner
{
    private const int PairsInManyDimensions = 32;
    private const double Runaway = 1e30;

    private readonly Belief belief;
    private readonly Vec[] directions;
    private readonly Evidence evidence;
    private readonly Course course;

    /// <summary>A tuner that has measured nothing yet.</summary>
    /// <param name="start">The first point.</param>
    /// <param name="seed">The seed of its directions.</param>
    /// <param name="batch">The least number of pairs in a round. Up to 100 dimensions it is rounded up to a multiple of them, and beyond to 32.</param>
    public Tuner(Vec start, Seed seed, int batch = 1)
        : this(start, seed, batch, new(Vec.Repeat(1, start.Length), Vec.Repeat(double.PositiveInfinity, start.Length), Vec.Repeat(0, start.Length)))
    {
    }

    internal Tuner(Vec start, Seed seed, int batch, Room room)
        : this(First(start, seed, batch, room), default, Course.Start, StopReason.None, 0)
    {
    }

    private Tuner(Belief belief, Evidence evidence, Course course, StopReason stop, double lastStep)
    {
        (this.belief, this.evidence, this.course, Stop, LastStep) = (belief, evidence, course, stop, lastStep);
        directions = belief.Metric.Directions(belief.Pairs, belief.At.Step, belief.OnAxes, belief.Seed);
    }

    /// <summary>Its estimate of the minimiser, and the rounds so far. Under noise it is an average, not a point that was probed.</summary>
    public Iterate At => belief.At with { X = belief.Settling.Answer };

    /// <summary>Why it would stop now, or <see cref="StopReason.None"/>.</summary>
    public StopReason Stop { get; }

    internal bool SawSignal => evidence.OfSignal;

    internal double Noise => belief.Noise.Samples > 0 ? belief.Noise.Sd : double.NaN;

    internal Vec Radius => belief.Radius * belief.Metric.Spread();

    internal double LastStep { get; }

    /// <summary>Whether the last point of the next probe is the answer.</summary>
    internal bool Checks => belief.Checks;

    internal (double Mean, double StandardError) Value => belief.Settling.Checked is { Count: > 0 } seen
        ? (seen.Mean[0], Noise * Math.Sqrt(seen.VarianceShare))
        : (belief.Foothold?.Value ?? double.NaN, Noise);

    /// <summary>The next round: pairs along orthogonal directions, the centre, and the centre again or the answer or both.</summary>
    public Probe Propose() => new(
        new(belief.At, Vec.Concat(Array.ConvertAll(directions, belief.Metric.StepOut)), 1.0 / belief.At.X.Length),
        belief.RadiusNow,
        Stencil.BothSidesAndCentre,
        Vec.Concat(belief.Repeats ? belief.At.X : [], belief.Checks ? belief.Settling.Answer : []));

    /// <summary>The tuner after the measurement of what it proposed. A value that is not finite counts as a failure.</summary>
    public Tuner Learn(Measurement measured)
    {
        Require.That(measured.At == belief.At && measured.Values.Length == measured.Probe.Count, measured.At, "of the probe that this tuner proposed", nameof(measured));
        var reading = new Reading(belief, measured.Values);
        var learnt = double.IsNaN(reading.Centre) ? null : Learning.After(new(belief, directions, reading));
        var next = learnt is { At.X.IsFinite: true, Radius: > 0 } ? learnt : Learning.Retreat(belief, measured with { Values = reading.Values });
        var (seen, run) = (evidence.With(reading), next.Foothold is { } foothold ? course.With(foothold.Value) : course);
        var step = (next.At.X - belief.At.X).Norm() / Math.Sqrt(next.At.X.Length);
        return !next.At.X.IsWithin(Runaway) ? new(next, seen, run, StopReason.Diverged, step)
            : !run.StandsStill(next) ? new(next, seen, run, StopReason.None, step)
            : !seen.OfSignal ? new(next, seen, run, StopReason.NoSignal, step)
            : run.Confirmed ? new(next, seen, run, StopReason.Converged, step)
            : new(new(next.At with { X = next.Foothold!.X }, next.Pairs, next.Seed, next.Room) { Noise = next.Noise }, seen, run with { Idle = 0, Standstill = run.Best }, StopReason.None, step);
    }

    private static Belief First(Vec start, Seed seed, int batch, Room room)
    {
        var d = Require.That(start.Length > 0 && start.IsFinite, start, "one or more finite numbers").Length;
        Require.AtLeast(batch, 1);
        return new(new(start, 0), d <= Metric.LargestLearnt ? (batch + d - 1) / d * d : Math.Max(batch, PairsInManyDimensions), seed.For("tuner"), room);
    }
}
