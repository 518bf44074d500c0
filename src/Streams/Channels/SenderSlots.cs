using System.Numerics;

namespace Spsa.Rx;

/// <summary>Each sender's place in an inbox, as a hash table in one array.</summary>
/// <remarks>A network has an inbox for each agent and topic, so this must be quick to build as well as to read.</remarks>
internal readonly struct SenderSlots
{
    // 2³² over the golden ratio. Its multiples spread so evenly that consecutive senders never meet in a table a third full.
    private const uint Fibonacci = 0x9E3779B9;
    private const int CellsPerSender = 3;

    // A place counts from 1, so that 0 marks an empty cell.
    private readonly (int Sender, int Place)[] cells;
    private readonly int shift;

    public SenderSlots(int count)
    {
        var size = BitOperations.RoundUpToPowerOf2((uint)(CellsPerSender * Math.Max(1, count)));
        cells = new (int, int)[size];
        shift = 32 - BitOperations.Log2(size);
    }

    /// <summary>A sender's slot, or −1.</summary>
    public int this[int sender] => CellOf(sender).Place - 1;

    /// <summary>Gives a sender its slot, unless it has one.</summary>
    public bool TryAdd(int sender, int slot)
    {
        ref var cell = ref CellOf(sender);
        if (cell.Place != 0)
        {
            return false;
        }

        cell = (sender, slot + 1);
        return true;
    }

    private ref (int Sender, int Place) CellOf(int sender)
    {
        var at = (int)(((uint)sender * Fibonacci) >> shift);
        while (cells[at].Sender != sender && cells[at].Place != 0)
        {
            at = (at + 1) & (cells.Length - 1);
        }

        return ref cells[at];
    }
}
