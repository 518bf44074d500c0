namespace Spsa.Rx.Runner;

/// <summary>Plays one run on virtual time, and looks at it at a fixed number of checkpoints.</summary>
internal static class RunRecorder
{
    public const int Traced = 9;

    private const int Intervals = 200;
    private const int LinkTicksBetweenLooks = 200_000;

    // 1.5^70 is beyond the most steps that a scenario may have.
    private static readonly long[] GeometricTicks = [.. Enumerable.Range(0, 70).Select(k => (long)Math.Pow(1.5, k))];

    public static long[] EvenCheckpoints(long steps) =>
        [.. Enumerable.Range(0, Intervals + 1).Select(k => k * steps / Intervals).Distinct()];

    /// <summary>The even ones, and early ones for a logarithmic axis.</summary>
    public static long[] Checkpoints(long steps) =>
        [.. GeometricTicks.Where(tick => tick < steps / Intervals).Union(EvenCheckpoints(steps)).Order()];

    public static RunOutcome Record(
        Scenario scenario, int number, bool traced, Action<long> advanced, CancellationToken cancellation)
    {
        var time = new VirtualTime();
        var built = new ScenarioRun(scenario, number, () => time.Tick);
        var tracer = traced ? new RunTracer(scenario) : null;
        using var run = tracer?.Start(built, time) ?? built.Start(time, watched: null);
        var beyondLimit = WatchLimit(scenario, run);
        var judge = new RunJudge(built, run, cancellation);
        var stride = Math.Max(1, LinkTicksBetweenLooks / (scenario.Agents.Count + scenario.Links.Topology.Links.Count()));
        var progress = new List<double>();
        var (state, disagreement) = built.Read(run);
        Costs Spent() => new(built.Evaluations, run.MessagesSent, run.NumbersSent);
        foreach (var checkpoint in Checkpoints(scenario.Steps).TakeWhile(_ => state.IsFinite && !beyondLimit()))
        {
            while (time.Tick < checkpoint)
            {
                cancellation.ThrowIfCancellationRequested();
                var ticks = Math.Min(stride, checkpoint - time.Tick);
                time.AdvanceTo(time.Tick + ticks);
                advanced(ticks);
            }

            (state, disagreement) = built.Read(run);
            progress.Add(built.Progress(state));
            judge.AddCheckpoint(time.Tick, state, disagreement);
            tracer?.AddCheckpoint(state, Spent(), disagreement);
        }

        advanced(scenario.Steps - time.Tick);
        var movers = Enumerable.Range(0, scenario.Movers);
        var diverged = beyondLimit() || movers.Any(agent => RunHealth.Diverged(scenario, agent, run.Latest(agent)));
        var stale = RunHealth.Stale(scenario, run.LongestSilence);
        var verdict = diverged ? RunVerdict.Settled : judge.Decide();
        var trace = tracer?.ToTrace();
        return new(diverged, state.ToArray(), [.. progress], Spent(), disagreement, run.Failed, stale, trace, verdict);
    }

    // Tells whether any iterate so far was beyond the scenario's limit, even between two checkpoints.
    private static Func<bool> WatchLimit(Scenario scenario, NetworkRun run)
    {
        var beyond = false;
        if (scenario.Limit is { } limit)
        {
            for (var agent = 0; agent < scenario.Movers; agent++)
            {
                run.Iterates(agent).UntilDiverged(limit).Subscribe(at => beyond |= !at.X.IsWithin(limit), _ => { });
            }
        }

        return () => beyond;
    }
}
