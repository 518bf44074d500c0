namespace Spsa.Rx;

/// <summary>Passes on, once each, the messages that a listener further away may need.</summary>
internal sealed class Relay
{
    private readonly Outbox outbox;
    private readonly long[] passedOn;

    private Relay(Outbox outbox, long[] passedOn) => (this.outbox, this.passedOn) = (outbox, passedOn);

    /// <summary>The agent's relay for a topic, or null where nobody relays.</summary>
    public static Relay? For(Wiring wiring, string topic, int agent, int[] peers)
    {
        var topology = wiring.Network.Topology;
        if (topology.Hops == 1)
        {
            return null;
        }

        var (near, now) = (topology.Within(agent, topology.Hops - 1).ToHashSet(), wiring.Scheduler.Now.UtcTicks);
        return new(wiring.Outbox(topic, agent), Array.ConvertAll(peers, peer => near.Contains(peer) ? now : long.MaxValue));
    }

    public void PassOn(ReadOnlySpan<Message<Vec>> heard)
    {
        for (var i = 0; i < heard.Length; i++)
        {
            if (heard[i].Sent > passedOn[i])
            {
                passedOn[i] = heard[i].Sent;
                outbox.Send(heard[i]);
            }
        }
    }
}
