using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Spsa.Rx;

/// <summary>The arithmetic of every update. Products are rounded before they are added, as in a scalar loop.</summary>
/// <remarks>
/// The caller makes sure that no span is shorter than the first output. On short vectors these are done before
/// <c>TensorPrimitives</c> has checked its arguments, and on long ones both wait for memory.
/// </remarks>
internal static class Kernels
{
    /// <summary>Whether all are finite. Only then is the sum of each less itself 0.</summary>
    public static bool AreFinite(ReadOnlySpan<double> x)
    {
        var (sums, rest, i) = (Vector256<double>.Zero, 0.0, 0);
        for (; i + 4 <= x.Length; i += 4)
        {
            var four = Vector256.Create(x[i..]);
            sums += four - four;
        }

        for (; i < x.Length; i++)
        {
            rest += x[i] - x[i];
        }

        return rest == 0 && sums == Vector256<double>.Zero;
    }

    /// <summary>into ← scale·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double scale, ReadOnlySpan<double> y, Span<double> into)
    {
        ref double from = ref GetReference(y), to = ref GetReference(into);
        nuint i = 0, length = (uint)into.Length;
        for (; i + 4 <= length; i += 4)
        {
            (scale * Vector256.LoadUnsafe(ref from, i)).StoreUnsafe(ref to, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref to, i) = scale * Unsafe.Add(ref from, i);
        }
    }

    /// <summary>into ← x + scale·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ReadOnlySpan<double> x, double scale, ReadOnlySpan<double> y, Span<double> into)
    {
        ref double at = ref GetReference(x), along = ref GetReference(y), to = ref GetReference(into);
        nuint i = 0, length = (uint)into.Length;
        for (; i + 4 <= length; i += 4)
        {
            (Vector256.LoadUnsafe(ref at, i) + (scale * Vector256.LoadUnsafe(ref along, i))).StoreUnsafe(ref to, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref to, i) = Unsafe.Add(ref at, i) + (scale * Unsafe.Add(ref along, i));
        }
    }

    /// <summary>plus ← x + scale·y and minus ← x − scale·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Straddle(ReadOnlySpan<double> x, double scale, ReadOnlySpan<double> y, Span<double> plus, Span<double> minus)
    {
        ref double at = ref GetReference(x), along = ref GetReference(y), above = ref GetReference(plus), below = ref GetReference(minus);
        nuint i = 0, length = (uint)plus.Length;
        for (; i + 4 <= length; i += 4)
        {
            var (centre, offset) = (Vector256.LoadUnsafe(ref at, i), scale * Vector256.LoadUnsafe(ref along, i));
            (centre + offset).StoreUnsafe(ref above, i);
            (centre - offset).StoreUnsafe(ref below, i);
        }

        for (; i < length; i++)
        {
            var (centre, offset) = (Unsafe.Add(ref at, i), scale * Unsafe.Add(ref along, i));
            (Unsafe.Add(ref above, i), Unsafe.Add(ref below, i)) = (centre + offset, centre - offset);
        }
    }
}
