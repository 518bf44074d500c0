using System.Collections.Concurrent;

namespace Spsa.Rx.Sweeps;

/// <summary>One run of one cell.</summary>
internal readonly record struct RunIndex(int Cell, int Run, bool Traced);

/// <summary>Plays a run somewhere, telling of the ticks that pass.</summary>
internal delegate ValueTask<RunOutcome> RunExecutor(
    RunIndex job, ICellPlan cell, Action<long> advanced, CancellationToken cancellation);

/// <summary>Spreads a sweep's runs over jobs.</summary>
/// <remarks>Each cell is summed up in the order of its runs, so the split changes no number.</remarks>
internal static class SweepRunner
{
    public const int MostRuns = 100_000;

    public static RunExecutor Locally { get; } = (job, cell, advanced, cancellation) =>
        new(RunRecorder.Record(cell, job.Run, job.Traced, advanced, cancellation));

    /// <summary>The cells that the report draws: all of a small sweep, or an even spread from first to last.</summary>
    public static HashSet<int> Drawn(int cells) =>
        [.. Enumerable.Range(0, RunRecorder.Traced).Select(k => (int)Math.Round(k * (cells - 1.0) / (RunRecorder.Traced - 1)))];

    /// <summary>The finished cells, in order. Cancelling keeps them.</summary>
    public static async Task<List<CellResult>> Run(
        ISweepPlan plan, int jobs, RunExecutor play, Action<double, string> progress, CancellationToken cancellation)
    {
        var finished = new ConcurrentBag<CellResult>();
        var drawn = Drawn(plan.Grid.Count);
        var total = plan.TotalTicks;
        var done = 0L;
        var work =
            from cell in Enumerable.Range(0, plan.Grid.Count)
            let pending = new PendingCell(plan.CellToPlay(cell, jobs))
            from run in Enumerable.Range(0, pending.Plan.Runs)
            select (Job: new RunIndex(cell, run, run == 0 && drawn.Contains(cell)), PendingCell: pending);
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = cancellation };
            await Parallel.ForEachAsync(work, options, async (next, stop) =>
            {
                var (job, pending) = next;
                pending.Outcomes[job.Run] = await play(job, pending.Plan, Advanced, stop).ConfigureAwait(false);
                if (pending.FinishOne())
                {
                    finished.Add(new(job.Cell, pending.Plan, pending.Outcomes));
                }
            }).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The caller sees the interruption in its own token.
        }

        return [.. finished.OrderBy(cell => cell.Cell)];

        void Advanced(long ticks) => progress(Interlocked.Add(ref done, ticks) / total, "Simulating");
    }

    private sealed class PendingCell(ICellPlan plan)
    {
        private int left = plan.Runs;

        public ICellPlan Plan => plan;

        public RunOutcome[] Outcomes { get; } = new RunOutcome[plan.Runs];

        public bool FinishOne() => Interlocked.Decrement(ref left) == 0;
    }
}
