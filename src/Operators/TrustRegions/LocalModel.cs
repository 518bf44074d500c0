namespace Spsa.Rx;

/// <summary>
/// The objective near an iterate, and what to do next. The stages within <c>ProbeAdaptively</c> talk through it.
/// </summary>
/// <remarks>
/// To put in a stage of your own, make one or change one in a <c>Select</c>. Every property has a value that the other stages
/// can work with, so set only what you know. An estimate that is not finite, as after a failed measurement, counts as 0.
/// </remarks>
public sealed record LocalModel
{
    /// <summary>A model with only the gradient that this probe's pairs give by themselves.</summary>
    /// <param name="measured">
    /// Pairs of points with their values. Those of <c>ProbeAdaptively</c> lie in its learnt metric.
    /// </param>
    public LocalModel(Measurement measured)
        : this(measured, Design.Of(measured.Probe))
    {
        var pairs = Pairs();
        Gradient = Design.GradientOf([.. pairs.Select(pair => Known(pair.Odd) / Design.Plan.Radius)]);
        MeanSquareOdd = pairs.Average(pair => Known(pair.Odd * pair.Odd));
    }

    internal LocalModel(Measurement measured, Design design)
    {
        Require.That(measured.Values.Length == measured.Probe.Count, measured.Values, "a value for each point", nameof(measured));
        Measured = measured;
        Design = design;
        Plan = new(design.Plan.Radius, design.Plan.Metric) { Checks = design.NextCheck is { } check ? [check] : [] };
        Next = measured.At.X;
    }

    /// <summary>The iterate.</summary>
    public Iterate At => Measured.At;

    /// <summary>The probe and its values.</summary>
    public Measurement Measured { get; }

    /// <summary>An estimate of the gradient at the iterate. <c>FitModel</c> points it towards a side that failed.</summary>
    public Vec Gradient
    {
        get;
        init
        {
            Require.That(value.Length == At.X.Length, value, "as long as the iterate", nameof(Gradient));
            field = GradientAtCentre = value.IsFinite ? value : value.Map(Known);
        }
    }

    /// <summary>The size of a second derivative along the probes, for each coordinate, or 0 if it is not known.</summary>
    /// <remarks>At the radius c in d coordinates, a pair's mean lies Curvature·c²·d/2 above its centre.</remarks>
    public double Curvature
    {
        get => WhitenedCurvature / (Metric.Size * Metric.Size);
        init
        {
            var curvature = Math.Abs(Known(value));
            WhitenedCurvature = UnnarrowedCurvature = curvature * Metric.Size * Metric.Size;
            Rise = curvature * Design.Plan.Radius * Design.Plan.Radius * At.X.Length / 2;
        }
    }

    /// <summary>How many times more than <see cref="Curvature"/> the objective curves where the run moves. At first, 1.</summary>
    public double Stiffness { get; init => field = Require.Positive(value, nameof(Stiffness)); } = 1;

    /// <summary>The standard deviation of the part of a value's noise that a shared seed does not cancel. 0 means none.</summary>
    public double Noise
    {
        get => Errors.Independent;
        init => Errors = Errors with { Variance = Known(value * value) };
    }

    /// <summary>The standard deviation that a change of seed gives a slope, or 0 if <see cref="Noise"/> hides it.</summary>
    public double SlopeNoise
    {
        get => Errors.InSlope;
        init => Errors = Errors with { InSlope = Math.Abs(Known(value)) };
    }

    /// <summary>
    /// Whether failures have lately kept coming from one side. Probes and steps then keep a size that can follow it.
    /// </summary>
    public bool AtWall { get; init; }

    /// <summary>The shape of the step and of the next probe. At first, this probe's. Its size plays no part.</summary>
    public Metric Metric
    {
        get => Plan.Metric;
        init => Plan = Plan with { Metric = Require.NotNull(value).AsLargeAs(Plan.Metric, At.X.Length) };
    }

    /// <summary>The next probe's radius. At first, this one's.</summary>
    public double Radius
    {
        get => Plan.Radius;
        init => Plan = Plan with { Radius = Require.Positive(value, nameof(Radius)) };
    }

    /// <summary>The next iterate's point. At first, this one's.</summary>
    public Vec Next { get; init; }

    /// <summary>
    /// Whether the steps are now mostly noise that is being averaged out, so that the radius need not follow them.
    /// </summary>
    public bool IsAveraging { get; init; }

    internal Design Design { get; }

    internal ProbePlan Plan { get; init; }

    /// <summary>Whether the next probe is to check the model.</summary>
    internal bool CheckDue => Design.NextCheck is not null;

    // FitModel tells the following apart. Setting the public estimate that each refines gives it a plain value.
    internal NoiseEstimate Errors { get; init; }

    /// <summary>The gradient at the probe's centre, which the curvature has had no part in.</summary>
    internal Vec GradientAtCentre { get; init; }

    /// <summary>The curvature in the metric's own coordinates, where a new metric leaves it as it is.</summary>
    internal double WhitenedCurvature { get; init; }

    /// <summary>The same as it would be if no bound had narrowed the probe. It is what the metric predicts of any move.</summary>
    internal double UnnarrowedCurvature { get; init; }

    /// <summary>The usual square of half the difference of a pair.</summary>
    internal double MeanSquareOdd { get; init; }

    /// <summary>How far the pairs usually lie above their centre.</summary>
    internal double Rise { get; init; }

    /// <summary>
    /// Roughly how far slopes stand out from their noise: here, or a large change away if this is a bowl's bottom.
    /// </summary>
    internal double SignalToNoise
    {
        get
        {
            if (SlopeNoise > 0 || Noise == 0)
            {
                return double.PositiveInfinity;
            }

            var ofBowl = Math.Abs(Rise) / (2 * Noise * Math.Sqrt(At.X.Length));
            var ofSlopes = (MeanSquareOdd / Math.Pow(Errors.OfOdd(Design.Plan.Radius), 2)) - 1;
            return Math.Max(ofBowl, ofSlopes);
        }
    }

    internal bool IsNoisy => Errors.Within(1) != 0;

    /// <summary>Whether the step leads back to the incumbent that this probe measured.</summary>
    internal bool FallsBack => Design.Plan.Incumbent?.X == Next;

    /// <summary>Whether the incumbent, which has worked before, failed here. Then some failures come at random.</summary>
    internal bool IncumbentFailed => Design.Plan.Incumbent is not null && !double.IsFinite(Measured.Values[^1]);

    /// <summary>The part of a cycle of directions that this probe is.</summary>
    internal double CycleShare => (double)Design.Drawn.Count / Perturbation.OrthogonalCycleLength(At.X.Length);

    /// <summary>The values of the pairs along the directions.</summary>
    internal Vec PairValues => Measured.Values[..Design.CentreIndex];

    /// <summary>1 if only the first point along a direction failed, −1 if only the second, and else 0.</summary>
    internal int FailedSide(int direction)
    {
        int Failed(int index) => double.IsFinite(Measured.Values[index]) ? 0 : 1;
        return Failed(2 * direction) - Failed((2 * direction) + 1);
    }

    internal Pair[] Pairs() => [.. Enumerable.Range(0, Design.Drawn.Count).Select(PairAlong)];

    internal Pair PairAlong(int direction) => PairAt(2 * direction);

    internal Pair PairOf(ModelCheckPair check) =>
        Design.Plan.Checks.IndexOf(check) is >= 0 and var k ? PairAt(Design.IndexOf(k)) : Pair.Missing;

    private static double Known(double value) => double.IsFinite(value) ? value : 0;

    private Pair PairAt(int index)
    {
        var values = Measured.Values;
        return Pair.Of(values[index], values[index + 1], Design.Plan.HasCentre ? values[Design.CentreIndex] : double.NaN);
    }
}
