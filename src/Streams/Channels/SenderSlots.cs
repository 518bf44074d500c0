namespace Spsa.Rx;

/// <summary>Finds a sender's place in an inbox, in memory that follows the number of senders, not of agents.</summary>
internal sealed class SenderSlots
{
    private readonly Dictionary<int, int> slots = [];

    public SenderSlots(int[] senders)
    {
        foreach (var sender in senders)
        {
            Require.That(slots.TryAdd(sender, slots.Count), sender, "named only once in the start");
        }
    }

    /// <summary>The sender's place, or −1 for a stranger.</summary>
    public int this[int sender] => slots.GetValueOrDefault(sender, -1);
}
