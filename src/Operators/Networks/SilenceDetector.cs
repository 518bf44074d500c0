namespace Spsa.Rx;

/// <summary>Notes how long each peer has said nothing new on a topic, and blanks the last word of one that counts as gone.</summary>
/// <remarks>If it learns, it waits twice as long for a peer each time that it gave up on it too soon (Chandra and Toueg, 1996).</remarks>
internal sealed class SilenceDetector(int peers, Wiring wiring, bool learns)
{
    private readonly (long Sent, long Heard, int Mistakes)[] last = new (long, long, int)[peers];
    private readonly long forget = wiring.Network.ForgetAfter ?? long.MaxValue;
    private long now = long.MinValue;

    public bool IsGone(int peer) => (now - last[peer].Heard) >> last[peer].Mistakes >= forget;

    public ReadOnlySpan<Message<Vec>> WithoutGone(ReadOnlySpan<Message<Vec>> heard)
    {
        var (before, kept) = (now, default(Message<Vec>[]));
        now = wiring.Scheduler.Now.UtcTicks;
        for (var i = 0; i < heard.Length; i++)
        {
            if (before == long.MinValue || heard[i].Sent != last[i].Sent)
            {
                var mistaken = learns && before != long.MinValue && (before - last[i].Heard) >> last[i].Mistakes >= forget;
                last[i] = (heard[i].Sent, now, last[i].Mistakes + (mistaken ? 1 : 0));
            }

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
