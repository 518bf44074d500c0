namespace Spsa.Rx;

/// <summary>What the evaluations show of whether a parameter changes the value.</summary>
public enum EffectVerdict
{
    /// <summary>They are too few, or too noisy, to tell.</summary>
    Unknown,

    /// <summary>It does.</summary>
    Clear,

    /// <summary>Where it was tried, it does not, or far less than the others do.</summary>
    Negligible,
}

/// <summary>How the value changes as one parameter moves, and the others stay at the answer.</summary>
/// <param name="Verdict">Whether it changes at all.</param>
public sealed record ParameterEffect(EffectVerdict Verdict)
{
    /// <summary>
    /// Values of the parameter, in rising order, over the range that was tried. Empty if there is no model of it.
    /// </summary>
    public Vec At { get; init; }

    /// <summary>For each of those, the modelled value there less that at the answer.</summary>
    public Vec Change { get; init; }

    /// <summary>The model's doubt about each change.</summary>
    public Vec StandardError { get; init; }
}
