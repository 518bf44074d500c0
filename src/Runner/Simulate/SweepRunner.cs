using System.Collections.Concurrent;

namespace Spsa.Rx.Runner;

/// <summary>One run of one cell.</summary>
internal readonly record struct RunIndex(int Cell, int Run, bool Traced);

/// <summary>Plays a run somewhere, telling of the ticks that pass.</summary>
internal delegate ValueTask<RunOutcome> RunExecutor(
    RunIndex job, Scenario scenario, Action<long> advanced, CancellationToken cancellation);

/// <summary>Spreads a sweep's runs over jobs.</summary>
/// <remarks>Each cell is summed up in the order of its runs, so the split changes no number.</remarks>
internal static class SweepRunner
{
    public static RunExecutor Locally { get; } = (job, scenario, advanced, cancellation) =>
        new(RunRecorder.Record(scenario, job.Run, job.Traced, advanced, cancellation));

    /// <summary>The cells that the report draws: all of a small sweep, or an even spread from first to last.</summary>
    public static HashSet<int> Drawn(int cells) =>
        [.. Enumerable.Range(0, RunRecorder.Traced).Select(k => (int)Math.Round(k * (cells - 1.0) / (RunRecorder.Traced - 1)))];

    /// <summary>The finished cells, in order. Cancelling keeps them.</summary>
    public static async Task<List<CellResult>> Run(
        ScenarioFile file, int jobs, RunExecutor play, Action<double, string> progress, CancellationToken cancellation)
    {
        var finished = new ConcurrentBag<CellResult>();
        var drawn = Drawn(file.Sweep.Count);
        var total = file.Sizes.Sum(size => (double)size.Runs * size.Steps);
        var runs = file.Sizes.Sum(size => (long)size.Runs);
        var done = 0L;
        var work =
            from cell in Enumerable.Range(0, file.Sweep.Count)
            let pending = new PendingCell(file.Cell(cell).WithThreads(jobs, runs))
            from run in Enumerable.Range(0, pending.Scenario.Runs)
            select (Job: new RunIndex(cell, run, run == 0 && drawn.Contains(cell)), PendingCell: pending);
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = cancellation };
            await Parallel.ForEachAsync(work, options, async (next, stop) =>
            {
                var (job, pending) = next;
                pending.Outcomes[job.Run] = await play(job, pending.Scenario, Advanced, stop);
                if (pending.FinishOne())
                {
                    finished.Add(new(job.Cell, pending.Scenario, pending.Outcomes));
                }
            });
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The caller sees the interruption in its own token.
        }

        return [.. finished.OrderBy(cell => cell.Cell)];

        void Advanced(long ticks) => progress(Interlocked.Add(ref done, ticks) / total, "Simulating");
    }

    private sealed class PendingCell(Scenario scenario)
    {
        private int left = scenario.Runs;

        public Scenario Scenario => scenario;

        public RunOutcome[] Outcomes { get; } = new RunOutcome[scenario.Runs];

        public bool FinishOne() => Interlocked.Decrement(ref left) == 0;
    }
}
