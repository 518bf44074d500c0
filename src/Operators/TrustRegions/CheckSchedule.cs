namespace Spsa.Rx;

/// <summary>
/// When a probe is to spend about five more evaluations on checking the model: its noise, its radius, its axes.
/// </summary>
/// <param name="Evaluations">Those of all probes so far.</param>
/// <param name="AtLastCheck">Those that had been made at the last check.</param>
/// <param name="Checks">How many checks there have been.</param>
internal readonly record struct CheckSchedule(long Evaluations, long AtLastCheck, long Checks)
{
    // Checks come quickly at first, when nothing is known, and then take a ninth of the evaluations.
    private const int Interval = 40;
    private const double EarlyShare = 0.2;

    // Under a faint signal a check can show little, so they come up to this many times more rarely.
    private const int MostStretch = 8;

    /// <summary>Whether the newest probe has made one due.</summary>
    public bool IsDue => Evaluations == AtLastCheck;

    /// <summary>The two kinds of noise are checked in turn.</summary>
    public ModelCheckPair NoisePair => Checks % 2 == 1 ? ModelCheckPair.Replicate : ModelCheckPair.Tiny;

    public CheckSchedule After(int count, double signalToNoise)
    {
        var evaluations = Evaluations + count;
        var interval = Interval / Math.Clamp(signalToNoise, 1.0 / MostStretch, 1);
        var due = evaluations - AtLastCheck >= Math.Min(interval, evaluations * EarlyShare);
        return due ? new(evaluations, evaluations, Checks + 1) : this with { Evaluations = evaluations };
    }
}
