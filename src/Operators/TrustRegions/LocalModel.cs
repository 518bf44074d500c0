namespace Spsa.Rx;

/// <summary>The objective near an iterate, as one probe and those before it show it, and what to do next.</summary>
/// <remarks>To put in a rule of your own, set <see cref="Radius"/> or <see cref="Next"/> in a <c>Select</c>.</remarks>
public sealed record LocalModel
{
    internal LocalModel(Measurement measured, Design design) =>
        (Measured, Design, Plan, Next) = (measured, design, new(design.Plan.Radius, design.Plan.Metric), measured.At.X);

    /// <summary>The iterate.</summary>
    public Iterate At => Measured.At;

    /// <summary>The probe and its values.</summary>
    public Measurement Measured { get; }

    /// <summary>An estimate of the gradient at the iterate. Where one side of a pair failed, it points towards that side.</summary>
    public Vec Gradient { get; internal init; }

    /// <summary>The size of a second derivative along the probes, for each coordinate. Noise makes it larger, and so safer.</summary>
    public double Curvature => WhitenedCurvature / (Plan.Metric.Size * Plan.Metric.Size);

    /// <summary>The standard deviation of that part of a measurement's noise which a shared seed does not cancel.</summary>
    public double Noise => Errors.Independent;

    /// <summary>The next probe's radius. At first, this one's.</summary>
    public double Radius { get => Plan.Radius; init => Plan = Plan with { Radius = Require.Positive(value, nameof(Radius)) }; }

    /// <summary>The next iterate's point. At first, this one's.</summary>
    public Vec Next { get; init; }

    internal Design Design { get; }

    internal ProbePlan Plan { get; init; }

    internal NoiseEstimate Errors { get; init; }

    /// <summary>The gradient at the probe's centre, which the curvature has had no part in.</summary>
    internal Vec MeasuredGradient { get; init; }

    /// <summary>The curvature in the metric's own coordinates, where a new metric leaves it as it is.</summary>
    internal double WhitenedCurvature { get; init; }

    /// <summary>The same as it would be if no bound had narrowed the probe. It is what the metric predicts of any move.</summary>
    internal double UnnarrowedCurvature { get; init; }

    /// <summary>The usual size of half the difference of a pair.</summary>
    internal double UsualOdd { get; init; }

    /// <summary>By how much the directions that the run moves in curve more than the mean. It is 1 or more.</summary>
    internal double Stiffness { get; init; } = 1;

    /// <summary>How far the pairs lie above their centre, as a running mean.</summary>
    internal double Rise { get; init; }

    /// <summary>Roughly how far a cycle's slopes stand out from their noise, a large change away from the optimum. Below 1 the signal is faint.</summary>
    internal double Clarity { get; init; }

    /// <summary>Whether a wall is near and no failure has come at random, so that a point that fails is beyond it.</summary>
    internal bool FailuresAreSure { get; init; }

    /// <summary>Whether it is time to spend a few evaluations of the next probe on testing the model.</summary>
    internal bool ReviewDue { get; init; }

    /// <summary>Whether the step rule sees clear progress, so that the probes should keep pace with the steps.</summary>
    internal bool Advancing { get; init; }

    /// <summary>Whether the step rule has just fallen back to its incumbent.</summary>
    internal bool Retreated { get; init; }

    /// <summary>The part of a cycle of directions that this probe is.</summary>
    internal double CycleShare => (double)Design.Drawn.Count / Perturbation.OrthogonalCycleLength(At.X.Length);

    /// <summary>1 if only the first point of the pair that begins at a place failed, −1 if only the second, and else 0.</summary>
    internal int FailedSide(int index) =>
        (double.IsFinite(Measured.Values[index]) ? 0 : 1) - (double.IsFinite(Measured.Values[index + 1]) ? 0 : 1);

    /// <summary>Half the difference of the pair that begins at a place, and how far its mean lies above the centre.</summary>
    internal (double Odd, double Rise) Pair(int index) => Measured.Values is var y
        ? ((y[index] - y[index + 1]) / 2, Design.Plan.HasCentre ? ((y[index] + y[index + 1]) / 2) - y[Design.CentreIndex] : double.NaN)
        : default;

    /// <summary>The same of an extra pair, or NaN if the probe has none such.</summary>
    internal (double Odd, double Rise) Pair(ModelCheckPair extra) => Design.Plan.Extras.IndexOf(extra) is >= 0 and var k ? Pair(Design.IndexOf(k)) : (double.NaN, double.NaN);
}
