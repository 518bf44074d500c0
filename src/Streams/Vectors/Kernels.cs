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
}
