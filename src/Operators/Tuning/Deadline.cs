namespace Spsa.Rx;

/// <summary>How many more evaluations can end in time, those under way included.</summary>
/// <param name="Searching">At the pace that the run has kept, with leeway, and with time left over to judge its answer.</param>
/// <param name="Confirming">At the pace of the evaluations alone.</param>
internal readonly record struct Room(long Searching, long Confirming);

/// <summary>Turns the time that a run has left into evaluations.</summary>
internal sealed class Deadline(TimeSpan allowed, TimeProvider clock, int jobs)
{
    // Evaluations are expected to take this many times as long as they have, since their times vary.
    private const double Leeway = 1.3;

    // The recent pace is that of so many evaluations for each job.
    private const int RecentPerJob = 10;

    // The first evaluations may be slow to start. So many for each job cannot end a search in the first half of its time.
    private const int FirstPerJob = 3;

    // The model of the parameters' effects gets so many seconds, or this share of all if that is less.
    private const double SecondsToJudge = 1;
    private const double ShareToJudge = 0.15;

    // The longest wait that a timer takes.
    private static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    private readonly Lock gate = new();
    private readonly long began = clock.GetTimestamp();
    private readonly Queue<double> ends = [];
    private double firstBegun;
    private double busy;
    private long finished;

    /// <summary>The seconds so far.</summary>
    public double Elapsed => clock.GetElapsedTime(began).TotalSeconds;

    /// <summary>A source that is cancelled when the time is up.</summary>
    public CancellationTokenSource Alarm() => allowed < Longest ? new(allowed, clock) : new();

    /// <summary>Notes that evaluations begin. The time before, as for a journal's replay, says nothing of their pace.</summary>
    public void Begin() => ends.Enqueue(firstBegun = Elapsed);

    /// <summary>Notes the end of an evaluation that began at so many seconds.</summary>
    public Room After(double beginning)
    {
        lock (gate)
        {
            var now = Elapsed;
            (finished, busy) = (finished + 1, busy + now - beginning);
            ends.Enqueue(now);
            if (ends.Count - 1 > (long)RecentPerJob * jobs)
            {
                ends.Dequeue();
            }

            // Until every job has ended one, the others are taken to be about to.
            var overall = (now - firstBegun) / Math.Max(finished, jobs);
            var recent = (now - ends.Peek()) / Math.Max(ends.Count - 1, jobs);
            var (left, toJudge) = (allowed.TotalSeconds - now, Math.Min(SecondsToJudge, ShareToJudge * allowed.TotalSeconds));
            var isEarly = finished < (long)FirstPerJob * jobs && 2 * now < allowed.TotalSeconds;
            var pace = isEarly ? 0 : Leeway * Math.Max(overall, recent);
            return new(Count(left - toJudge, pace), Count(left, busy / finished / jobs));
        }
    }

    private static long Count(double seconds, double each) => (long)Math.Clamp(seconds / Math.Max(each, double.Epsilon), 0, 1e15);
}
