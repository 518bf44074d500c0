using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Spsa.Rx;

/// <summary>Work by due tick, as a timing wheel.</summary>
/// <remarks>The near future is a ring of lists, so adding and taking cost the same however much waits.</remarks>
internal sealed class EventQueue
{
    private const int Near = 256;
    private const int Crowd = 2000;

    private readonly (Entry? First, Entry? Last)[] ring = new (Entry?, Entry?)[Near];
    private readonly PriorityQueue<Entry, (long Due, long Order)> far = new();
    private long farAdded;
    private int inRing;

    public long Today { get; private set; }

    private long FirstFarTick => far.TryPeek(out _, out var first) ? first.Due : long.MaxValue;

    public void Add(Entry entry, long delay)
    {
        if (delay >= Near)
        {
            far.Enqueue(entry, (Today + Math.Min(delay, long.MaxValue - Today), farAdded++));
            return;
        }

        ref var day = ref ring[(Today + delay) & (Near - 1)];
        (day.First is null ? ref day.First : ref day.Last!.Next) = entry;
        day.Last = entry;
        inRing++;
    }

    public Entry? TakeDue()
    {
        ref var day = ref ring[Today & (Near - 1)];
        if (day.First is not { } entry)
        {
            return null;
        }

        day.First = entry.Next;
        entry.Next = null;
        if (--inRing > Crowd && day.First is { } next)
        {
            Prefetch(entry, next);
        }

        return entry;
    }

    /// <summary>Moves on by a tick, or over a stretch with no work. Nothing may still be due today.</summary>
    public void MoveTowards(long tick)
    {
        Today = inRing > 0 ? Today + 1 : Math.Min(tick, FirstFarTick);
        while (far.TryPeek(out var entry, out var next) && next.Due - Today < Near)
        {
            far.Dequeue();
            Add(entry, next.Due - Today);
        }
    }

    // Thousands of agents outgrow the caches, and each step then waits for memory at every reference that it follows.
    // Agents lie in memory in the order of their clocks, so the gap between two entries, moved on, is what will be needed soon.
    // It is only a hint.
    private static unsafe void Prefetch(Entry entry, Entry next)
    {
        const int Ahead = 8192, Line = 64;
        var (from, to) = (Unsafe.As<Entry, nuint>(ref entry), Unsafe.As<Entry, nuint>(ref next));
        for (var at = from; Sse.IsSupported && to - from < Ahead && at < to; at += Line)
        {
            Sse.Prefetch1((void*)(at + Ahead));
        }
    }

    public abstract class Entry
    {
        internal Entry? Next;

        public abstract void Run();
    }
}
