namespace Spsa.Rx;

/// <summary>Turns the time that a run has left into evaluations, at the pace that it has kept.</summary>
internal sealed class Deadline(TimeSpan allowed, TimeProvider clock, int jobs)
{
    // Evaluations are expected to take this many times as long as they have, since their times vary.
    private const double Leeway = 1.3;

    // The recent pace is that of so many evaluations for each job.
    private const int RecentPerJob = 10;

    // The longest wait that a timer takes.
    private static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    private readonly Lock gate = new();
    private readonly long began = clock.GetTimestamp();
    private readonly Queue<double> ends = [];
    private double firstBegun;
    private long finished;

    private double Elapsed => clock.GetElapsedTime(began).TotalSeconds;

    /// <summary>A source that is cancelled when the time is up.</summary>
    public CancellationTokenSource Alarm() => allowed < Longest ? new(allowed, clock) : new();

    /// <summary>Notes that evaluations begin. The time before, as for a journal's replay, says nothing of their pace.</summary>
    public void Begin() => ends.Enqueue(firstBegun = Elapsed);

    /// <summary>Notes that an evaluation has ended, and says how many more can end in time, those under way included.</summary>
    public long RoomAfterOneMore()
    {
        lock (gate)
        {
            var now = Elapsed;
            finished++;
            ends.Enqueue(now);
            if (ends.Count - 1 > (long)RecentPerJob * jobs)
            {
                ends.Dequeue();
            }

            // Until every job has ended one, the others are taken to be about to.
            var overall = (now - firstBegun) / Math.Max(finished, jobs);
            var recent = (now - ends.Peek()) / Math.Max(ends.Count - 1, jobs);
            var room = (allowed.TotalSeconds - now) / (Leeway * Math.Max(Math.Max(overall, recent), double.Epsilon));
            return (long)Math.Clamp(room, 0, 1e15);
        }
    }
}
