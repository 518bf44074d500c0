using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>
/// What the stages that read one model want of the next probe. A stage that asks for a point reads its value itself.
/// </summary>
internal sealed record ProbePlan(double Radius, Metric Metric)
{
    /// <summary>Pairs to be measured besides those along the directions.</summary>
    public ImmutableArray<ModelCheckPair> Checks { get; init; } = [];

    /// <summary>A point to be compared with the iterate on the same seed.</summary>
    public Incumbent? Incumbent { get; init; }

    /// <summary>
    /// For each coordinate, the share of its usual reach that is enough while it presses on a bound. It may be empty.
    /// </summary>
    public Vec Pressed { get; init; }

    /// <summary>Whether the centre is wanted for its own sake.</summary>
    public bool WantsCentre { get; init; }

    /// <summary>
    /// The centre costs an evaluation and gives no slope, so it is measured only if something is held against it.
    /// </summary>
    public bool HasCentre => WantsCentre || Checks.Length > 0 || Incumbent is not null;

    /// <summary>Whether the radius and the metric come from a surrogate, and so have been tested.</summary>
    public bool Inherited { get; init; }

    public static ProbePlan First(double radius) => new ProbePlan(radius, Metric.Identity).With(ModelCheckPair.Tiny);

    public ProbePlan With(ModelCheckPair pair) => this with { Checks = Checks.Add(pair) };
}

/// <summary>A pair that tests the model, not the slope. It runs along the probe's first direction, or along an axis.</summary>
/// <param name="Length">Its reach, as a share of the probe's.</param>
/// <param name="OwnSeed">Whether it has other random numbers than the rest.</param>
/// <param name="Axis">The coordinate that it moves, if only one.</param>
internal readonly record struct ModelCheckPair(double Length, bool OwnSeed = false, int? Axis = null)
{
    /// <summary>So short that it shows only the noise. A plain repeat would not, under a cache or on one seed.</summary>
    public static ModelCheckPair Tiny { get; } = new(1e-4);

    /// <summary>Shows the noise that a seed puts into a slope.</summary>
    public static ModelCheckPair Replicate { get; } = new(1, OwnSeed: true);

    /// <summary>Shows whether the radius biases the slope.</summary>
    public static ModelCheckPair Half { get; } = new(0.5);
}

/// <summary>The last iterate that was shown to be better than those before.</summary>
/// <param name="X">The point.</param>
/// <param name="Gain">By how much it beat the first, as the sum of the comparisons on the way.</param>
/// <param name="Retreats">How often the run had fallen back. A probe from before a retreat says nothing of what follows.</param>
internal sealed record Incumbent(Vec X, double Gain, int Retreats);
