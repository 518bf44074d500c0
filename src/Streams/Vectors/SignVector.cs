using System.Runtime.Intrinsics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Spsa.Rx;

/// <summary>A number times a long vector of signs, kept as bits. Its coordinates are written out only if somebody looks at them.</summary>
/// <remarks>Coordinate i is negated when bit i mod 64 of word i / 64 is set.</remarks>
internal sealed class SignVector(ulong[] words, int length, double size)
{
    /// <summary>The length from which writing a vector out costs more than making one of these.</summary>
    public const int Long = 128;

    /// <summary>For each pattern of four bits, its four signs.</summary>
    public static readonly double[] Patterns = [.. Enumerable.Range(0, 64).Select(k => 1.0 - (2 * ((k >> 2 >> (k & 3)) & 1)))];

    private double[]? written;

    public double Size => size;

    public Vec Value
    {
        get
        {
            if (written is null)
            {
                // −0 is the one number that leaves every sum as it is.
                var coordinates = GC.AllocateUninitializedArray<double>(length);
                Array.Fill(coordinates, -0.0);
                AddScaledTo(coordinates, 1, coordinates);
                Volatile.Write(ref written, coordinates);
            }

            return Vec.Over(written, 0, length, out _);
        }
    }

    public SignVector Times(double factor) => new(words, length, factor * size);

    /// <summary>into ← x + scale·this.</summary>
    public void AddScaledTo(ReadOnlySpan<double> x, double scale, Span<double> into)
    {
        ref double at = ref GetReference(x[..length]), to = ref GetReference(into[..length]), signs = ref GetArrayDataReference(Patterns);
        var (amount, i) = (Vector256.Create(scale * size), 0);
        foreach (var word in words.AsSpan(0, length / 64))
        {
            for (var (bits, end) = (word, i + 64); i < end; i += 4, bits >>= 4)
            {
                (Vector256.LoadUnsafe(ref at, (nuint)i) + (amount * Vector256.LoadUnsafe(ref signs, 4 * (nuint)(bits & 15)))).StoreUnsafe(ref to, (nuint)i);
            }
        }

        for (; i < length; i++)
        {
            into[i] = x[i] + (amount[0] * Patterns[4 * ((words[i / 64] >> i) & 1)]);
        }
    }
}
