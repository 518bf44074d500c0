using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>Cuts short vectors from a shared array, which costs less than an array each. No space is ever used twice.</summary>
/// <remarks>A vector that is kept keeps its whole array alive, so the arrays for iterates are small.</remarks>
internal sealed class Arena
{
    private const int Small = 248;

    // The runtime clears small arrays even when asked not to. This is long enough to be spared that, and not yet a large object.
    private const int Long = 10_000;

    private const int LargeObject = 1 << 14;

    // One for each thread, not for each run: the arrays of ten thousand agents would outlive collections and crowd the caches.
    [ThreadStatic]
    private static Arena? current;

    private readonly int size;
    private double[] items = [];
    private int used;

    private Arena(Arena? lasting, int size)
    {
        Lasting = lasting ?? this;
        this.size = size;
    }

    /// <summary>This thread's arena, for vectors that are seldom kept beyond an update.</summary>
    public static Arena Current => current ??= new(new(null, Small), Long);

    /// <summary>Its arena for iterates. They are often kept, so they lie apart and keep none of the others alive.</summary>
    public Arena Lasting { get; }

    /// <summary>One whose arrays are so large that the collector counts them as old from the start.</summary>
    public static Arena Large() => new(null, LargeObject);

    /// <summary>A new vector, all of which the caller must write before anybody else sees it.</summary>
    /// <remarks>Vectors follow each other upwards, which is the order in which a processor fetches memory ahead.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec Allocate(int length, out Span<double> into)
    {
        var (from, start) = (items, used);
        if (length <= from.Length - start)
        {
            used = start + length;
        }
        else
        {
            (from, start) = (Renew(length), 0);
        }

        return Vec.Over(from, start, length, out into);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double[] Renew(int length)
    {
        if (length > size / 4)
        {
            return GC.AllocateUninitializedArray<double>(length);
        }

        used = length;
        return items = GC.AllocateUninitializedArray<double>(size);
    }
}
