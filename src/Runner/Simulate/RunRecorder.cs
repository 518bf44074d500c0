namespace Spsa.Rx.Runner;

/// <summary>What is kept of one run. Its size does not depend on the number of steps.</summary>
/// <param name="Diverged">Whether it ran away.</param>
/// <param name="Final">Every variable at the end, or when it was found to have diverged.</param>
/// <param name="Progress">The distance or the objective at each checkpoint that it reached.</param>
/// <param name="Paths">In a traced run, the first few variables at each checkpoint.</param>
/// <param name="Ages">In a traced run, the first few agents' mean age of information since the checkpoint before.</param>
internal sealed record RunOutcome(bool Diverged, double[] Final, double[] Progress, double[][] Paths, double[][] Ages);

/// <summary>Plays one run on virtual time, and looks at it at a fixed number of checkpoints.</summary>
internal static class RunRecorder
{
    public const int Traced = 9;

    private const int Intervals = 200;
    private const int LinkTicksBetweenLooks = 200_000;

    // A variable this many radii from zero loses its probe to rounding. It then stands still for good, huge but finite.
    private const double RadiiResolved = 1L << 50;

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
        var stuck = scenario.Agents.Index().Any(agent => !built.Blocks[agent.Index].Of(state).IsWithin(Resolvable(agent.Item, scenario.Steps)));
        return new(beyondLimit || stuck || !state.IsFinite, state.ToArray(), [.. progress], [.. paths], [.. ages]);
    }

    /// <summary>The size beyond which an agent is stuck. A tiny radius is not enough: it must also have left its start far behind.</summary>
    public static double Resolvable(AgentSettings agent, long steps) =>
        Math.Max(RadiiResolved * (agent.AgentOptions.Radius?[steps] ?? 1), 1000 * (1 + agent.Start.Norm()));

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
