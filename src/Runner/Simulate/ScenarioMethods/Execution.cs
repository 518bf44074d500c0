namespace Spsa.Rx.Runner;

/// <summary>What a method builds one agent from.</summary>
/// <param name="Index">The agent's number.</param>
/// <param name="Oracle">Its objective, with its noise, and with the sign that the execution needs.</param>
/// <param name="Start">Its own block, or the whole vector if that is shared.</param>
/// <param name="Options">The keys that any agent has.</param>
/// <param name="Settings">The method's own keys.</param>
internal sealed record AgentParts(int Index, Oracle Oracle, Vec Start, AgentOptions Options, MethodSettings Settings)
{
    public Radius Radius => Options.Radius;

    public Gain Gain => Options.Gain;

    public Exploration Exploration => Options.Exploration;

    public Noise? Noise => Options.Noise;

    /// <summary>The bounds of the variables that it moves, for a method that needs more than to be projected.</summary>
    public Box? Bounds { get; init; }
}

/// <summary>How a method's agents meet. It adds their clocks, timetables and bounds to what the method builds.</summary>
internal abstract class Execution
{
    /// <summary>Whether one optimiser stands for all the agents.</summary>
    public abstract bool IsCentral { get; }

    /// <param name="run">The run.</param>
    /// <param name="time">The time, which must be the one that the objectives read.</param>
    /// <param name="channelOf">Each link's channel.</param>
    public abstract NetworkRun Start(ScenarioRun run, VirtualTime time, Func<Link, Channel> channelOf);

    private static Agent Equipped(Agent agent, AgentOptions options, Box? bounds) => agent with
    {
        Clock = options.Clock ?? agent.Clock,
        Join = options.Timetable?.Join,
        Crash = options.Timetable?.Crash,
        Pipeline = bounds is null ? agent.Pipeline : node => agent.Pipeline(node).Project(bounds.Nearest),
    };

    /// <summary>Agents that minimise, and send each other messages. They can also run in separate processes.</summary>
    public sealed class OverLinks(Func<AgentParts, Agent> build) : Execution
    {
        public override bool IsCentral => false;

        public override NetworkRun Start(ScenarioRun run, VirtualTime time, Func<Link, Channel> channelOf) =>
            (Network(run, run.Cost) with { ChannelOf = channelOf }).Start(time);

        public Network Network(ScenarioRun run, Func<int, Oracle> costOf)
        {
            var scenario = run.Scenario;
            var agents = scenario.Agents.Select((settings, i) =>
            {
                var parts = run.Parts(i, costOf(i), settings.AgentOptions) with { Bounds = run.BoundsOf(i) };
                return Equipped(build(parts), parts.Options, parts.Bounds);
            });
            var topology = scenario.Links.Topology;
            return new(agents, scenario.Method.Links.Relays ? topology : topology.Relayed(1))
            {
                ChannelOf = scenario.Links.ChannelOf,
                Symmetric = scenario.Links.Symmetric,
                ForgetAfter = scenario.Forget,
                Seed = run.Seed,
                Threads = scenario.Threads,
            };
        }
    }

    /// <summary>Agents that climb, and meet only in the plant that they all measure.</summary>
    public sealed class OnPlant(Func<AgentParts, Experimenter> build) : Execution
    {
        public override bool IsCentral => false;

        public override NetworkRun Start(ScenarioRun run, VirtualTime time, Func<Link, Channel> channelOf)
        {
            var agents = run.Scenario.Agents.Select((settings, i) =>
                Bounded(build(run.Parts(i, run.Reward(i), settings.AgentOptions)), run.BoundsOf(i)));
            return new Plant(agents) { Seed = run.Seed }.Start(time);
        }

        private static Experimenter Bounded(Experimenter agent, Box? bounds) =>
            bounds is null ? agent : agent with { Pipeline = station => agent.Pipeline(station).Project(bounds.Nearest) };
    }

    /// <summary>One optimiser with the settings at the top, which minimises the live agents' mean objective.</summary>
    public sealed class Alone(Func<AgentParts, Agent> build) : Execution
    {
        public override bool IsCentral => true;

        public override NetworkRun Start(ScenarioRun run, VirtualTime time, Func<Link, Channel> channelOf)
        {
            var parts = run.Parts(0, run.MeanCost(), run.Scenario.AgentList.Common) with { Bounds = run.BoundsOf(0) };
            var optimiser = Equipped(build(parts), parts.Options, parts.Bounds);
            return new Network([optimiser]) { Seed = run.Seed }.Start(time);
        }
    }
}
