using System.Numerics.Tensors;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>A lower and an upper bound for each coordinate. A bound may be infinite.</summary>
public sealed record Box : IJsonOnDeserialized
{
    /// <summary>The box between two corners.</summary>
    public Box(Vec min, Vec max)
    {
        var disordered = min.Map(max, (low, high) => low <= high ? 0 : 1);
        Min = min;
        Max = Require.That(disordered.IsWithin(0), max, "at least min in every coordinate");
    }

    /// <summary>The lower bounds.</summary>
    public Vec Min { get; }

    /// <summary>The upper bounds.</summary>
    public Vec Max { get; }

    /// <summary>The nearest point in the box.</summary>
    public Vec Nearest(Vec x) => x.Map(Min, Math.Max).Map(Max, Math.Min);

    // The serializer hands the constructor an empty vector for each bound that it does not find.
    void IJsonOnDeserialized.OnDeserialized()
    {
        if (Min.Length == 0)
        {
            throw new JsonException("The box has no bounds. Give it Min and Max, named as the options expect.");
        }
    }

    /// <summary>The whole space.</summary>
    internal static Box Everywhere(int dimension) =>
        new(Vec.Repeat(double.NegativeInfinity, dimension), Vec.Repeat(double.PositiveInfinity, dimension));

    internal void Nearest(ReadOnlySpan<double> x, Span<double> into)
    {
        TensorPrimitives.Max(x, Min.AsSpan(), into);
        TensorPrimitives.Min(into, Max.AsSpan(), into);
    }
}
