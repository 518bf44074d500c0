namespace Spsa.Rx;

/// <summary>How long one peer has said nothing new on a topic.</summary>
/// <param name="Sent">When its newest message was sent.</param>
/// <param name="HeardAt">When that was first read.</param>
/// <param name="Ticks">The ticks since then.</param>
/// <param name="Mistakes">
/// How often it was given up too soon. Each time doubles the silence that it is allowed (Chandra and Toueg, 1996).
/// </param>
internal readonly record struct Silence(long Sent, long HeardAt, long Ticks = 0, int Mistakes = 0)
{
    public bool IsGone(long forgetAfter) => Ticks >> Mistakes >= forgetAfter;

    public Silence After(long sent, long now, long forgetAfter, bool learns)
    {
        if (sent == Sent)
        {
            return this with { Ticks = now - HeardAt };
        }

        var mistaken = learns && IsGone(forgetAfter);
        return new(sent, now, Mistakes: mistaken ? Mistakes + 1 : Mistakes);
    }
}
