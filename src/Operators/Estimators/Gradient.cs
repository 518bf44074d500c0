using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>An iterate with an estimate of the gradient there. A failed measurement makes it NaN.</summary>
/// <param name="At">The iterate.</param>
/// <param name="Value">The estimate.</param>
public readonly record struct Gradient([property: JsonRequired] Iterate At, Vec Value)
{
    /// <summary>The estimate.</summary>
    [JsonRequired]
    public Vec Value { get => Lazy.Value; init => Lazy = new(value); }

    internal LazyVec Lazy { get; init; } = new(Value);

    /// <summary>What the measuring stage found of the curvature, for an automatic gain.</summary>
    internal Curvature? Curvature { get; init; }
}
