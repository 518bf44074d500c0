using System.Diagnostics;

namespace Spsa.Rx;

/// <summary>How long a run waits for an update that has not answered before it says so, and how it says so.</summary>
/// <remarks>
/// A dropped item looks just like a slow one, so only you can say how long is too long. The time is real time, from when the
/// stages returned without an answer. Each late update is reported once.
/// </remarks>
public sealed class Patience
{
    // A timer can be set for little more.
    private const int MostDays = 49;

    // Null where a late update ends the run.
    private readonly Action<string>? notify;

    private Patience(TimeSpan after, Action<string>? notify)
    {
        var valid = after == Timeout.InfiniteTimeSpan || (after > TimeSpan.Zero && after.TotalDays <= MostDays);
        Length = Require.That(valid, after, $"above 0 and {MostDays} days at most, or Timeout.InfiniteTimeSpan");
        this.notify = notify;
    }

    /// <summary>Writes a warning to <see cref="Trace"/> after 5 s, and goes on waiting.</summary>
    public static Patience Default { get; } = Notify(TimeSpan.FromSeconds(5), notice => Trace.TraceWarning($"Spsa.Rx: {notice}"));

    internal static Patience Endless { get; } = Fail(Timeout.InfiniteTimeSpan);

    internal TimeSpan Length { get; }

    /// <summary>Gives a notice to <paramref name="notify"/>, on any thread, and goes on waiting.</summary>
    /// <remarks>If that throws, the run ends with its exception.</remarks>
    public static Patience Notify(TimeSpan after, Action<string> notify) => new(after, Require.NotNull(notify));

    /// <summary>Ends the run with a <see cref="TimeoutException"/>.</summary>
    public static Patience Fail(TimeSpan after) => new(after, null);

    internal bool IsSpentAfter(TimeSpan waited) => Length != Timeout.InfiniteTimeSpan && waited >= Length;

    /// <summary>Reports a late update. Gives the error with which the run must end, if it must.</summary>
    internal Exception? Report(string update) =>
        Raise(FormattableString.Invariant($"{update} has had no answer for {Length.TotalSeconds} s."));

    /// <summary>The same for an update that a simulation went on without, to its end.</summary>
    internal Exception? ReportAtEnd(string update) => Raise($"{update} had no answer when the simulation ended.");

    private Exception? Raise(string late)
    {
        var notice = $"{late} A stage may just be slow, or else it dropped an item or held it back. {ObserverChain.Cure}";
        if (notify is null)
        {
            return new TimeoutException(notice);
        }

        try
        {
            notify(notice);
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }
}
