namespace Spsa.Rx.Nats;

/// <summary>An agent's value as it travels.</summary>
/// <param name="Life">When the origin's process started, in milliseconds since 1970. Its ticks begin anew with each life.</param>
/// <param name="Tick">The origin's own tick.</param>
/// <param name="Value">The numbers.</param>
/// <param name="Done">Whether the origin finished its run with this value.</param>
internal sealed record AgentMessage(long Life, long Tick, double[] Value, bool Done = false)
{
    private const long LatestTick = 1L << 50;

    public bool Fits(int? length) =>
        Tick is >= 0 and <= LatestTick
        && Value.Length == (length ?? Value.Length)
        && Array.TrueForAll(Value, double.IsFinite);
}

/// <summary>
/// Puts one origin's ticks on the local clock, so that later news is always stamped later, even across its restarts.
/// </summary>
internal sealed class PeerClock
{
    private long life = long.MinValue;
    private long offset;
    private long began;
    private long latest;

    /// <summary>
    /// The local stamp, or null for news of an earlier life. Only a relay can bring that after news of a later one.
    /// </summary>
    public long? ToLocal(AgentMessage news, bool direct, long now)
    {
        if (news.Life > life || (direct && news.Life != life))
        {
            began = Math.Max(now, latest + 1);
            life = news.Life;
            offset = began - news.Tick;
        }

        if (news.Life != life)
        {
            return null;
        }

        latest = Math.Max(latest, news.Tick + offset);
        return news.Tick + offset;
    }

    /// <summary>The news as its origin stamped it, or null if it is of an earlier life.</summary>
    public AgentMessage? ToOrigin(Message<Vec> message) =>
        message.Sent >= began ? new(life, message.Sent - offset, message.Value.ToArray()) : null;
}
