using System.Reactive.Concurrency;

namespace Spsa.Rx.Runner;

/// <summary>What a run has spent.</summary>
internal sealed record Costs(long Evaluations, long Messages, long Numbers)
{
    public static IReadOnlyList<(string Name, Func<Costs, long> Of)> Kinds { get; } = [("evaluations", spent => spent.Evaluations), ("messages", spent => spent.Messages), ("numbers", spent => spent.Numbers)];
}

/// <summary>A close look at a run, with a row for each checkpoint that it reached.</summary>
/// <param name="Paths">The first few variables.</param>
/// <param name="Ages">The first few agents' mean age of information since the checkpoint before.</param>
/// <param name="Costs">What had been spent.</param>
/// <param name="Disagreement">For a shared vector, how far the agents were apart.</param>
/// <param name="Deliveries">Not by checkpoint: if the network is small enough to draw, the share of each link's messages that arrived.</param>
internal sealed record RunTrace(double[][] Paths, double[][] Ages, Costs[] Costs, double[] Disagreement, double[] Deliveries);

/// <summary>What is kept of one run. Its size does not depend on the number of steps.</summary>
/// <param name="Diverged">Whether it ran away.</param>
/// <param name="Final">Every variable at the end, or when it was found to have diverged.</param>
/// <param name="Progress">The distance or the objective at each checkpoint that it reached.</param>
/// <param name="Costs">What it spent.</param>
/// <param name="Disagreement">For a shared vector, how far the agents ended apart.</param>
/// <param name="Failed">The updates that were lost to failed measurements.</param>
/// <param name="Stale">The age of the oldest news that was used, if it is worth a warning.</param>
/// <param name="Trace">If it was traced, the trace.</param>
internal sealed record RunOutcome(bool Diverged, double[] Final, double[] Progress, Costs Costs, double Disagreement, long Failed, long Stale, RunTrace? Trace = null);

/// <summary>Plays one run on virtual time, and looks at it at a fixed number of checkpoints.</summary>
internal static class RunRecorder
{
    public const int Traced = 9;

    private const int Intervals = 200;
    private const int LinkTicksBetweenLooks = 200_000;
    private const int LinksDrawn = 1000;
    private const int AgentsDrawn = 100;

    public static long[] EvenCheckpoints(long steps) => [.. Enumerable.Range(0, Intervals + 1).Select(k => k * steps / Intervals).Distinct()];

    /// <summary>The even ones, and early ones for a logarithmic axis.</summary>
    public static long[] Checkpoints(long steps) =>
        [.. Enumerable.Range(0, 70).Select(k => (long)Math.Pow(1.5, k)).Where(tick => tick < steps / Intervals).Union(EvenCheckpoints(steps)).Order()];

    public static RunOutcome Record(Scenario scenario, int number, bool traced, Action<long> advanced, CancellationToken cancellation)
    {
        var (time, links, meters) = (new VirtualTime(), scenario.Links.Topology.Links.Count(), new Dictionary<Link, DeliveryMeter>());
        var (built, drawn) = (new ScenarioRun(scenario, number, () => time.Tick), traced && scenario.Method.Sends() && links is > 0 and <= LinksDrawn && scenario.Agents.Count <= AgentsDrawn);
        using var run = built.Start(time, drawn ? (link, channel) => meters.TryGetValue(link, out var meter) ? meter : meters[link] = new(channel) : null);
        var beyondLimit = false;
        for (var i = 0; scenario.Limit is { } limit && i < built.Movers; i++)
        {
            run.Iterates(i).UntilDiverged(limit).Subscribe(at => beyondLimit |= !at.X.IsWithin(limit), _ => { });
        }

        var ages = Enumerable.Range(0, traced ? Math.Min(Traced, built.Movers) : 0).Select(i => new AgeMeter(run.Ages(i))).ToArray();
        var (progress, rows) = (new List<double>(), new List<(double[] Path, double[] Ages, Costs Costs, double Disagreement)>());
        var stride = Math.Max(1, LinkTicksBetweenLooks / (scenario.Agents.Count + links));
        var (state, disagreement) = built.Read(run);
        Costs Spent() => new(built.Evaluations, run.MessagesSent, run.NumbersSent);
        foreach (var checkpoint in Checkpoints(scenario.Steps).TakeWhile(_ => state.IsFinite && !beyondLimit))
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
            if (traced)
            {
                rows.Add(([.. state.Take(Traced)], Array.ConvertAll(ages, meter => meter.Read()), Spent(), disagreement));
            }
        }

        advanced(scenario.Steps - time.Tick);
        var diverged = beyondLimit || Enumerable.Range(0, built.Movers).Any(i => RunHealth.Diverged(scenario, i, run.Latest(i)));
        return new(diverged, state.ToArray(), [.. progress], Spent(), disagreement, run.Failed, RunHealth.Stale(scenario, run.LongestSilence), !traced ? null : new(
            [.. rows.Select(row => row.Path)], [.. rows.Select(row => row.Ages)], [.. rows.Select(row => row.Costs)], [.. rows.Select(row => row.Disagreement)],
            [.. scenario.Links.Topology.Links.Where(_ => drawn).Select(link => meters[link].Share)]));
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

    private sealed class DeliveryMeter(Channel inner) : Channel
    {
        private long entered;
        private long arrived;

        public double Share => (double)arrived / entered;

        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) => inner.Carry(messages.Do(_ => entered++), seed, scheduler).Do(_ => arrived++);
    }
}
