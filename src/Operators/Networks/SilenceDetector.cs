namespace Spsa.Rx;

/// <summary>Notes how long each peer has said nothing new on a topic, and blanks the last word of one that counts as gone.</summary>
internal sealed class SilenceDetector(int peers, Wiring wiring)
{
    private readonly (long Sent, long Heard)[] last = new (long, long)[peers];
    private readonly long forget = wiring.Network.Forget ?? long.MaxValue;
    private long now = long.MinValue;

    public bool IsGone(int peer) => now - last[peer].Heard >= forget;

    public ReadOnlySpan<Message<Vec>> WithoutGone(ReadOnlySpan<Message<Vec>> heard)
    {
        (var first, now, var kept) = (now == long.MinValue, wiring.Scheduler.Now.UtcTicks, default(Message<Vec>[]));
        for (var i = 0; i < heard.Length; i++)
        {
            last[i] = heard[i].Sent == last[i].Sent && !first ? last[i] : (heard[i].Sent, now);
            if (IsGone(i))
            {
                (kept ??= heard.ToArray())[i] = heard[i] with { Value = [] };
            }
            else if (heard[i].Value.Length > 0)
            {
                wiring.Run.LongestSilence = Math.Max(wiring.Run.LongestSilence, now - last[i].Heard);
            }
        }

        return kept is null ? heard : kept;
    }
}
