namespace Spsa.Rx.Sweeps;

/// <summary>Plays one run on virtual time, and looks at it at a fixed number of checkpoints.</summary>
internal static class RunRecorder
{
    public const int Traced = 9;
    public const long MostSteps = 1_000_000_000_000;

    private const int Intervals = 200;
    private const int LinkTicksBetweenLooks = 200_000;

    // 1.5^70 is beyond the most steps that a run may have.
    private static readonly long[] GeometricTicks = [.. Enumerable.Range(0, 70).Select(k => (long)Math.Pow(1.5, k))];

    public static long[] EvenCheckpoints(long steps) =>
        [.. Enumerable.Range(0, Intervals + 1).Select(k => k * steps / Intervals).Distinct()];

    /// <summary>The even ones, and early ones for a logarithmic axis.</summary>
    public static long[] Checkpoints(long steps) =>
        [.. GeometricTicks.Where(tick => tick < steps / Intervals).Union(EvenCheckpoints(steps)).Order()];

    public static RunOutcome Record(
        ICellPlan cell, int number, bool traced, Action<long> advanced, CancellationToken cancellation)
    {
        var built = cell.Run(number, cancellation);
        var layout = built.Layout;
        var tracer = traced ? new RunTracer(layout) : null;
        using var run = tracer?.Start(built) ?? built.Start(watched: null);
        var beyondLimit = WatchLimit(layout, run);
        var stride = Math.Max(1, LinkTicksBetweenLooks / (layout.Topology.Count + layout.Topology.Links.Count()));
        var progress = new List<double>();
        var tick = 0L;
        var (state, disagreement) = built.Read(run);
        Costs Spent() => new(built.Evaluations, run.MessagesSent, run.NumbersSent);
        foreach (var checkpoint in Checkpoints(cell.Steps).TakeWhile(_ => state.IsFinite && !beyondLimit()))
        {
            while (tick < checkpoint)
            {
                cancellation.ThrowIfCancellationRequested();
                var ticks = Math.Min(stride, checkpoint - tick);
                tick += ticks;
                built.AdvanceTo(tick);
                advanced(ticks);
            }

            (state, disagreement) = built.Read(run);
            progress.Add(built.Checkpoint(state, disagreement));
            tracer?.AddCheckpoint(state, Spent(), disagreement);
        }

        advanced(cell.Steps - tick);
        var diverged = beyondLimit() || layout.Judged.Any(agent => built.Diverged(agent, run.Latest(agent)));
        var stale = RunHealth.Stale(cell.Steps, layout.Forget, run.LongestSilence);
        var trace = tracer?.ToTrace();
        var outcome = new RunOutcome(diverged, state.ToArray(), [.. progress], Spent(), disagreement, run.Failed, stale, trace);
        return diverged ? outcome : outcome with { Cause = built.Judge(outcome) };
    }

    // Tells whether any iterate so far was beyond the limit, even between two checkpoints.
    private static Func<bool> WatchLimit(RunLayout layout, NetworkRun run)
    {
        var beyond = false;
        if (layout.Limit is { } limit)
        {
            foreach (var agent in layout.Judged)
            {
                run.Iterates(agent).UntilDiverged(limit).Subscribe(at => beyond |= !at.X.IsWithin(limit), _ => { });
            }
        }

        return () => beyond;
    }
}
