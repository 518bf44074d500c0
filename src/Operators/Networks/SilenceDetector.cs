namespace Spsa.Rx;

/// <summary>Keeps each peer's <see cref="Silence"/>, and blanks the last word of one that counts as gone.</summary>
/// <remarks>Each is replaced where it lies, since a new array at each update shows in a tracking agent's speed.</remarks>
internal sealed class SilenceDetector(Node node, bool learns = false)
{
    private readonly Silence[] silences = new Silence[node.Peers.Count];
    private readonly bool[] gone = new bool[node.Peers.Count];
    private readonly long forgetAfter = node.ForgetAfter ?? long.MaxValue;
    private bool begun;

    /// <summary>For each peer, whether it was gone at the last reading.</summary>
    public ReadOnlySpan<bool> Gone => gone;

    public ReadOnlySpan<Message<Vec>> WithoutGone(ReadOnlySpan<Message<Vec>> heard)
    {
        var now = node.Now;
        Message<Vec>[]? kept = null;
        for (var peer = 0; peer < heard.Length; peer++)
        {
            var sent = heard[peer].Sent;
            var silence = begun ? silences[peer].After(sent, now, forgetAfter, learns) : new(sent, now);
            silences[peer] = silence;
            gone[peer] = silence.IsGone(forgetAfter);
            if (gone[peer])
            {
                kept ??= heard.ToArray();
                kept[peer] = heard[peer] with { Value = [] };
            }
            else if (heard[peer].Value.Length > 0)
            {
                node.ReportSilence(silence.Ticks);
            }
        }

        begun = true;
        return kept is null ? heard : kept;
    }
}
