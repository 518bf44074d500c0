namespace Spsa.Rx;

/// <summary>Keeps each peer's <see cref="Silence"/>, and tells which count as gone.</summary>
/// <remarks>Each is replaced where it lies, since a new array at each update shows in a tracking agent's speed.</remarks>
internal sealed class SilenceDetector(Node node, bool learns = false)
{
    private readonly Silence[] silences = new Silence[node.Peers.Count];
    private readonly bool[] gone = new bool[node.Peers.Count];
    private readonly long forgetAfter = node.ForgetAfter ?? long.MaxValue;
    private bool begun;

    /// <summary>A reader of messages that hands them on with their marks.</summary>
    public Func<T, ReadOnlySpan<Message<Vec>>, TResult> Marking<T, TResult>(
        Func<T, ReadOnlySpan<Message<Vec>>, ReadOnlySpan<bool>, TResult> read) => (item, heard) => read(item, heard, Mark(heard));

    /// <summary>The messages, with an empty value for each peer that is gone.</summary>
    public ReadOnlySpan<Message<Vec>> WithoutGone(ReadOnlySpan<Message<Vec>> heard)
    {
        if (!Mark(heard).Contains(true))
        {
            return heard;
        }

        var kept = heard.ToArray();
        for (var peer = 0; peer < kept.Length; peer++)
        {
            if (gone[peer])
            {
                kept[peer] = kept[peer] with { Value = [] };
            }
        }

        return kept;
    }

    private ReadOnlySpan<bool> Mark(ReadOnlySpan<Message<Vec>> heard)
    {
        var now = node.Now;
        for (var peer = 0; peer < heard.Length; peer++)
        {
            var sent = heard[peer].Sent;
            var silence = begun ? silences[peer].After(sent, now, forgetAfter, learns) : new(sent, now);
            silences[peer] = silence;
            gone[peer] = silence.IsGone(forgetAfter);
            if (!gone[peer] && heard[peer].Value.Length > 0)
            {
                node.ReportSilence(silence.Ticks);
            }
        }

        begun = true;
        return gone;
    }
}
