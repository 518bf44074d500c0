using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>An iterate with the direction ξ, or the batch of directions, along which it will be probed.</summary>
public readonly record struct Direction
{
    /// <summary>Pairs an iterate with directions.</summary>
    /// <param name="at">The iterate.</param>
    /// <param name="value">One or more directions laid end to end, each as long as the iterate.</param>
    /// <param name="variance">The mean square of a coordinate, which an estimate divides out.</param>
    [JsonConstructor]
    public Direction(Iterate at, Vec value, double variance)
        : this(at, new LazyVec(value), Require.Positive(variance), at.X.Length == 0 ? 0 : value.Length / at.X.Length) =>
        Require.That(Count > 0 && Count * at.X.Length == value.Length, value.Length, "a multiple of the iterate's length");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Direction(Iterate at, LazyVec value, double variance, int count)
    {
        At = at;
        Lazy = value;
        Variance = variance;
        Count = count;
    }

    /// <summary>The iterate.</summary>
    public Iterate At { get; }

    /// <summary>The directions, end to end.</summary>
    public Vec Value => Lazy.Value;

    /// <summary>The mean square of a coordinate.</summary>
    public double Variance { get; }

    /// <summary>The number of directions.</summary>
    public int Count { get; }

    internal LazyVec Lazy { get; }

    /// <summary>Direction number <paramref name="index"/>, from 0.</summary>
    public Vec this[int index] => Value.Slice(index * At.X.Length, At.X.Length);

    /// <summary>Only the first few directions.</summary>
    internal Direction First(int count) => new(At, Value[..(count * At.X.Length)], Variance);

    /// <summary>The directions end to end, with each coordinate multiplied by its factor.</summary>
    internal Vec Scaled(Vec factors)
    {
        var scaled = Vec.Allocate(Value.Length, out var into);
        for (var j = 0; j < Count; j++)
        {
            TensorPrimitives.Multiply(this[j].AsSpan(), factors.AsSpan(), into.Slice(j * factors.Length, factors.Length));
        }

        return scaled;
    }
}
