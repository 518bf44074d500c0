using System.Reactive.Concurrency;
using LanguageExt;

namespace Spsa.Rx;

/// <summary>One system that many agents adjust at once, so that each measurement includes the others' experiments.</summary>
/// <remarks>
/// This is the setting of Walrand (2021). A run's state is each agent's latest updated setting, without the experiment that it
/// may have under way.
/// </remarks>
public sealed record Plant
{
    /// <summary>A plant whose controls are these agents' blocks, in order.</summary>
    public Plant(IEnumerable<Experimenter> agents) => Agents = [.. Require.NotNull(agents)];

    /// <summary>The agents.</summary>
    public IReadOnlyList<Experimenter> Agents { get; }

    /// <summary>The seed from which each agent takes its own.</summary>
    public Seed Seed { get; init; }

    /// <summary>This plant, or everything that is wrong with it.</summary>
    public Validation<string, Plant> Validate() => Checks.All(this, Checks.Starts(Agents.Select(agent => agent.Start)));

    /// <summary>Starts the agents. Each tick of the scheduler is one step of the plant, until disposal.</summary>
    public NetworkRun Start(IScheduler scheduler)
    {
        var run = new NetworkRun(Validate().OrThrow().Agents.Select(agent => agent.Start));
        var stations = Agents.Select((agent, i) => new Station(agent, i, SeedOf(i), run)).ToArray();
        var settings = new Vec[stations.Length];
        var steps = Clock.Periodic().Ticks(Seed, scheduler).Do(tick =>
        {
            // Everyone acts on the same reading of the controls, so the order of the agents does not matter.
            for (var i = 0; i < settings.Length; i++)
            {
                settings[i] = stations[i].Setting;
            }

            var controls = Vec.Concat(settings);
            foreach (var station in stations)
            {
                station.Act(tick - 1, controls);
            }
        });
        return run.Begin(stations.Select(station => station.Start()).Append(steps.Subscribe(_ => { }, run.EndWith)));
    }

    /// <summary>The whole state after each step of virtual time.</summary>
    public IObservable<Iterate> Simulate(long ticks) => Simulation.States(Start, ticks);

    /// <summary>Runs on virtual time, and gives whatever <paramref name="watch"/> makes of that one run's streams.</summary>
    public IObservable<T> Simulate<T>(long ticks, Func<NetworkRun, IObservable<T>> watch) =>
        Simulation.Watch(Start, ticks, watch);

    /// <summary>The seed of an agent's pipeline and timing.</summary>
    public Seed SeedOf(int agent) => Seed.For("agent").For(agent);
}
