using System.Runtime.Intrinsics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Spsa.Rx;

/// <summary>A number times a long vector of signs, kept as their seed until somebody looks at its coordinates.</summary>
/// <remarks>Coordinate i is negated when bit i mod 64 of the seed's draw i / 64 is set.</remarks>
internal sealed class SignVector(Seed seed, int length, double size)
{
    /// <summary>The length from which writing a vector out costs more than making one of these.</summary>
    public const int Long = 128;

    // For each pattern of four bits, its four signs.
    private static readonly double[] Patterns =
        [.. from pattern in Enumerable.Range(0, 16) from bit in Enumerable.Range(0, 4) select SignOf((ulong)pattern >> bit)];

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
        var bits = 0UL;
        for (var i = 0; i < into.Length; i++, bits >>= 1)
        {
            bits = i % 64 == 0 ? seed.Bits(i / 64) : bits;
            into[i] = size * SignOf(bits);
        }
    }

    public SignVector Times(double factor) => new(seed, length, factor * size);

    /// <summary>into ← x + scale·this.</summary>
    public void AddScaledTo(ReadOnlySpan<double> x, double scale, Span<double> into)
    {
        ref double at = ref GetReference(x[..length]), to = ref GetReference(into[..length]);
        ref var patterns = ref GetArrayDataReference(Patterns);
        var amount = Vector256.Create(scale * size);
        nuint i = 0, whole = (uint)length & ~63u;
        while (i < whole)
        {
            var bits = seed.Bits((long)(i / 64));
            for (var end = i + 64; i < end; i += 4, bits >>= 4)
            {
                var signs = Vector256.LoadUnsafe(ref patterns, 4 * (nuint)(bits & 15));
                (Vector256.LoadUnsafe(ref at, i) + (amount * signs)).StoreUnsafe(ref to, i);
            }
        }

        var lastBits = seed.Bits(length / 64);
        for (var k = (int)whole; k < length; k++, lastBits >>= 1)
        {
            into[k] = x[k] + (amount[0] * SignOf(lastBits));
        }
    }

    private static double SignOf(ulong lowestBit) => 1 - (2 * (int)(lowestBit & 1));
}
