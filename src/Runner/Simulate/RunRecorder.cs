namespace Spsa.Rx.Runner;

/// <summary>What is kept of one run. Its size does not depend on the number of steps.</summary>
/// <param name="Diverged">Whether it ran away.</param>
/// <param name="Final">Every variable at the end, or when it was found to have diverged.</param>
/// <param name="Progress">The distance or the objective at each checkpoint that it reached.</param>
/// <param name="Paths">In a traced run, the first few variables at each checkpoint.</param>
/// <param name="Ages">In a traced run, the first few agents' mean age of information since the checkpoint before.</param>
/// <param name="Failed">The updates that were lost to failed measurements.</param>
/// <param name="Stale">The age of the oldest gradient that was used, if it is worth a warning.</param>
internal sealed record RunOutcome(bool Diverged, double[] Final, double[] Progress, double[][] Paths, double[][] Ages, long Failed = 0, long Stale = 0);

/// <summary>Plays one run on virtual time, and looks at it at a fixed number of checkpoints.</summary>
internal static class RunRecorder
{
    public const int Traced = 9;

    private const int Intervals = 200;
    private const int LinkTicksBetweenLooks = 200_000;

    public static long[] Checkpoints(long steps) => [.. Enumerable.Range(0, Intervals + 1).Select(k => k * steps / Intervals).Distinct()];

    public static RunOutcome Record(Scenario scenario, int number, bool traced, Action<long> advanced, CancellationToken cancellation)
    {
        var (built, time) = (new ScenarioRun(scenario, number), new VirtualTime());
        using var run = built.Start(time);
        var beyondLimit = false;
        for (var i = 0; scenario.Limit is { } limit && i < scenario.Agents.Count; i++)
        {
            run.Iterates(i).UntilDiverged(limit).Subscribe(at => beyondLimit |= !at.X.IsWithin(limit), _ => { });
        }

        var meters = Enumerable.Range(0, traced ? Math.Min(Traced, scenario.Agents.Count) : 0).Select(i => new AgeMeter(run.Ages(i))).ToArray();
        var (progress, paths, ages) = (new List<double>(), new List<double[]>(), new List<double[]>());
        var stride = Math.Max(1, LinkTicksBetweenLooks / (scenario.Agents.Count + scenario.Links.Topology.Links.Count()));
        var state = run.State;
        foreach (var checkpoint in Checkpoints(scenario.Steps).TakeWhile(_ => state.IsFinite && !beyondLimit))
        {
            while (time.Tick < checkpoint)
            {
                cancellation.ThrowIfCancellationRequested();
                var ticks = Math.Min(stride, checkpoint - time.Tick);
                time.AdvanceTo(time.Tick + ticks);
                advanced(ticks);
            }

            state = run.State;
            progress.Add(built.Progress(state));
            if (traced)
            {
                paths.Add([.. state.Take(Traced)]);
                ages.Add(Array.ConvertAll(meters, meter => meter.Read()));
            }
        }

        advanced(scenario.Steps - time.Tick);
        var diverged = beyondLimit || Enumerable.Range(0, scenario.Agents.Count).Any(i => RunHealth.Diverged(scenario, i, run.Latest(i)));
        return new(diverged, state.ToArray(), [.. progress], [.. paths], [.. ages], run.Failed, RunHealth.Stale(scenario, run.LongestSilence));
    }

    private sealed class AgeMeter
    {
        private (double Sum, long Count) seen;

        public AgeMeter(IObservable<Vec> ages) => ages.Subscribe(each => seen = (seen.Sum + each.Sum(), seen.Count + each.Length), _ => { });

        public double Read()
        {
            var mean = seen.Sum / seen.Count;
            seen = default;
            return mean;
        }
    }
}
