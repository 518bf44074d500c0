using System.Reactive.Concurrency;

namespace Spsa.Rx.Sweeps;

/// <summary>Gathers the <see cref="RunTrace"/> of one run.</summary>
internal sealed class RunTracer(RunLayout layout)
{
    private const int LinksDrawn = 1000;
    private const int AgentsDrawn = 100;

    private readonly Dictionary<Link, DeliveryMeter> deliveries = [];
    private readonly List<AgeMeter> ages = [];
    private readonly List<(double[] Path, double[] Ages, Costs Costs, double Disagreement)> rows = [];
    private readonly bool drawsNetwork = layout.Sends
        && layout.Topology.Count <= AgentsDrawn
        && layout.Topology.Links.Count() is > 0 and <= LinksDrawn;

    /// <summary>Starts the run, with meters on its links and its first agents.</summary>
    public NetworkRun Start(IRunPlan built)
    {
        var run = built.Start(drawsNetwork ? Metered : null);
        var followed = layout.Judged.Take(RunRecorder.Traced);
        ages.AddRange(followed.Select(agent => new AgeMeter(run.Ages(agent))));
        return run;
    }

    public void AddCheckpoint(Vec state, Costs spent, double disagreement) =>
        rows.Add(([.. state.Take(RunRecorder.Traced)], [.. ages.Select(meter => meter.Read())], spent, disagreement));

    public RunTrace ToTrace() => new(
        [.. rows.Select(row => row.Path)],
        [.. rows.Select(row => row.Ages)],
        [.. rows.Select(row => row.Costs)],
        [.. rows.Select(row => row.Disagreement)],
        drawsNetwork ? [.. layout.Topology.Links.Select(Delivered)] : []);

    // A link to an agent that never listens is not wired.
    private double Delivered(Link link) => deliveries.GetValueOrDefault(link)?.Share ?? double.NaN;

    private DeliveryMeter Metered(Link link, Channel channel)
    {
        deliveries.TryAdd(link, new(channel));
        return deliveries[link];
    }

    private sealed class AgeMeter
    {
        private (double Sum, long Count) seen;

        public AgeMeter(IObservable<Vec> ages) =>
            ages.Subscribe(each => seen = (seen.Sum + each.Sum(), seen.Count + each.Length), _ => { });

        /// <summary>The mean since the last reading.</summary>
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

        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            inner.Carry(messages.Do(_ => entered++), seed, scheduler).Do(_ => arrived++);
    }
}
