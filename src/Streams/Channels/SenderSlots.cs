namespace Spsa.Rx;

/// <summary>Finds a sender's place in an inbox, in memory that follows the number of senders, not of agents.</summary>
internal readonly struct SenderSlots
{
    // Open addressing in a table that is at most half full. Senders numbered in a row never collide.
    private readonly (int Sender, int Place)[] table;

    public SenderSlots(int[] senders)
    {
        table = new (int, int)[System.Numerics.BitOperations.RoundUpToPowerOf2((2 * (uint)senders.Length) + 1)];
        Array.Fill(table, (0, -1));
        foreach (var (place, sender) in senders.Index())
        {
            Require.That(this[sender] < 0, sender, "named only once in the start");
            table[Find(sender)] = (sender, place);
        }
    }

    /// <summary>The sender's place, or −1 for a stranger.</summary>
    public int this[int sender] => table[Find(sender)].Place;

    private int Find(int sender)
    {
        var at = sender & (table.Length - 1);
        for (var stride = 1; table[at].Sender != sender && table[at].Place >= 0; stride++)
        {
            at = (at + stride) & (table.Length - 1);
        }

        return at;
    }
}
