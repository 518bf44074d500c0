namespace Spsa.Rx;

/// <summary>Notes how long each peer has said nothing new on a topic, and blanks the last word of one that counts as gone.</summary>
internal sealed class SilenceDetector(int peers, long? forget, NetworkRun run)
{
    private readonly (long Sent, long Heard)[] last = new (long, long)[peers];

    public ReadOnlySpan<Message<Vec>> WithoutGone(ReadOnlySpan<Message<Vec>> heard, long now)
    {
        Message<Vec>[]? kept = null;
        for (var i = 0; i < heard.Length; i++)
        {
            last[i] = heard[i].Sent == last[i].Sent && heard[i].Value.Length > 0 ? last[i] : (heard[i].Sent, now);
            if (now - last[i].Heard >= forget)
            {
                (kept ??= heard.ToArray())[i] = heard[i] with { Value = [] };
            }
            else
            {
                run.LongestSilence = Math.Max(run.LongestSilence, now - last[i].Heard);
            }
        }

        return kept is null ? heard : kept;
    }
}
