using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Spsa.Rx;

public readonly partial struct Vec
{
    /// <summary>Whether no coordinate is infinite or NaN.</summary>
    public bool IsFinite => Length == 0 || TensorPrimitives.IsFiniteAll(AsSpan());

    /// <summary>The sum, coordinate by coordinate.</summary>
    public static Vec operator +(Vec left, Vec right) => left.AddScaled(1, right);

    /// <summary>The difference, coordinate by coordinate.</summary>
    public static Vec operator -(Vec left, Vec right) => left.AddScaled(-1, right);

    /// <summary>The opposite vector.</summary>
    public static Vec operator -(Vec vec) => -1 * vec;

    /// <summary>The vector scaled.</summary>
    public static Vec operator *(double scale, Vec vec)
    {
        var result = Allocate(vec.Length, out var into);
        Kernels.Scale(scale, vec.AsSpan(), into);
        return result;
    }

    /// <summary>The vector scaled.</summary>
    public static Vec operator *(Vec vec, double scale) => scale * vec;

    /// <summary>The vector with every coordinate divided.</summary>
    public static Vec operator /(Vec vec, double divisor)
    {
        var result = Allocate(vec.Length, out var into);
        TensorPrimitives.Divide(vec.AsSpan(), divisor, into);
        return result;
    }

    /// <summary>This vector plus <paramref name="scale"/> times <paramref name="other"/>, in one pass.</summary>
    public Vec AddScaled(double scale, Vec other)
    {
        var result = Allocate(LengthSharedWith(other), out var into);
        Kernels.AddScaled(AsSpan(), scale, other.AsSpan(), into);
        return result;
    }

    /// <summary>The inner product. It rounds the same way on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vec other)
    {
        var length = LengthSharedWith(other);
        ReadOnlySpan<double> a = AsSpan(), b = other.AsSpan();
        var sum = length < 8 ? 0 : DotOfEights(a, b);
        for (var i = length & ~7; i < length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The Euclidean length.</summary>
    public double Norm() => Math.Sqrt(Dot(this));

    /// <summary>Whether every coordinate is a number from −<paramref name="limit"/> to <paramref name="limit"/>.</summary>
    public bool IsWithin(double limit) => Length == 0 || MaxNorm() <= limit;

    /// <summary>The vector of <paramref name="map"/> at each coordinate.</summary>
    public Vec Map(Func<double, double> map)
    {
        Require.NotNull(map);
        var result = Allocate(Length, out var into);
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = map(this[i]);
        }

        return result;
    }

    /// <summary>The vector of <paramref name="map"/> at each pair of coordinates.</summary>
    public Vec Map(Vec other, Func<double, double, double> map)
    {
        Require.NotNull(map);
        var result = Allocate(LengthSharedWith(other), out var into);
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = map(this[i], other[i]);
        }

        return result;
    }

    /// <summary>The largest magnitude of a coordinate, or NaN if any is NaN. The vector must not be empty.</summary>
    internal double MaxNorm() => Math.Abs(TensorPrimitives.MaxMagnitude(AsSpan()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int LengthSharedWith(Vec other) => Length == other.Length ? Length : Mismatch(Length, other.Length);

    // TensorPrimitives.Dot sums in as many lanes as the processor has, which would tie a seeded run to its machine.
    private static double DotOfEights(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (even, odd) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (var i = 0; i + 8 <= a.Length; i += 8)
        {
            even += Vector256.Create(a.Slice(i, 4)) * Vector256.Create(b.Slice(i, 4));
            odd += Vector256.Create(a.Slice(i + 4, 4)) * Vector256.Create(b.Slice(i + 4, 4));
        }

        even += odd;
        return (even[0] + even[1]) + (even[2] + even[3]);
    }

    private static int Mismatch(int left, int right) =>
        throw new ArgumentException($"The vectors have lengths {left} and {right}. Give both the same length.");
}
