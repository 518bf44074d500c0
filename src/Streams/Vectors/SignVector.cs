using System.Runtime.Intrinsics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Spsa.Rx;

/// <summary>A number times a long vector of signs, kept as their seed. Its coordinates are written out only if somebody looks at them.</summary>
/// <remarks>Coordinate i is negated when bit i mod 64 of the seed's draw i / 64 is set.</remarks>
internal sealed class SignVector(Seed seed, int length, double size)
{
    /// <summary>The length from which writing a vector out costs more than making one of these.</summary>
    public const int Long = 128;

    // For each pattern of four bits, its four signs.
    private static readonly double[] Patterns = [.. Enumerable.Range(0, 64).Select(k => 1.0 - (2 * ((k >> 2 >> (k & 3)) & 1)))];

    private double[]? written;

    public double Size => size;

    public Vec Value
    {
        get
        {
            if (written is null)
            {
                var coordinates = GC.AllocateUninitializedArray<double>(length);
                Write(seed, size, coordinates);
                Volatile.Write(ref written, coordinates);
            }

            return Vec.Over(written, 0, length, out _);
        }
    }

    /// <summary>into ← size times the seed's signs.</summary>
    public static void Write(Seed seed, double size, Span<double> into)
    {
        ref double signs = ref GetArrayDataReference(Patterns), to = ref GetReference(into);
        var (i, bits) = (0, 0UL);
        for (; i + 4 <= into.Length; i += 4, bits >>= 4)
        {
            bits = (i & 63) == 0 ? seed.Bits(i >> 6) : bits;
            (size * Vector256.LoadUnsafe(ref signs, 4 * (nuint)(bits & 15))).StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < into.Length; i++, bits >>= 1)
        {
            bits = (i & 63) == 0 ? seed.Bits(i >> 6) : bits;
            into[i] = size * Patterns[4 * (bits & 1)];
        }
    }

    public SignVector Times(double factor) => new(seed, length, factor * size);

    /// <summary>into ← x + scale·this.</summary>
    public void AddScaledTo(ReadOnlySpan<double> x, double scale, Span<double> into)
    {
        ref double at = ref GetReference(x[..length]), to = ref GetReference(into[..length]), signs = ref GetArrayDataReference(Patterns);
        var amount = Vector256.Create(scale * size);
        nuint i = 0, whole = (uint)length & ~63u;
        while (i < whole)
        {
            for (var (bits, end) = (seed.Bits((long)(i / 64)), i + 64); i < end; i += 4, bits >>= 4)
            {
                (Vector256.LoadUnsafe(ref at, i) + (amount * Vector256.LoadUnsafe(ref signs, 4 * (nuint)(bits & 15)))).StoreUnsafe(ref to, i);
            }
        }

        for (var (bits, k) = (seed.Bits(length / 64), (int)whole); k < length; k++, bits >>= 1)
        {
            into[k] = x[k] + (amount[0] * Patterns[4 * (bits & 1)]);
        }
    }
}
