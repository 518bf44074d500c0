namespace Spsa.Rx.Runner;

internal enum Method
{
    Dspg,
    Consensus,
    KieferWolfowitz,
    Averaging,
    Gossip,
    Tracking,
    Central,
}

/// <summary>What the methods have in common.</summary>
internal static class MethodKinds
{
    /// <summary>Whether each agent holds every variable.</summary>
    public static bool SharesVector(this Method method) => method is Method.Gossip or Method.Tracking or Method.Central;

    /// <summary>Whether an objective is measured on every variable, whatever its agent hears.</summary>
    public static bool SeesAll(this Method method) => method.SharesVector() || method == Method.KieferWolfowitz;

    public static bool Sends(this Method method) => method is not (Method.KieferWolfowitz or Method.Central);
}

/// <summary>One cell of a scenario file, checked and ready to run.</summary>
internal sealed record Scenario(
    Method Method, long Steps, int Runs, Seed Seed, bool Maximize, double? Limit, AgentList AgentList, LinkSettings Links, Func<int, Timing>? Timing, long? Forget)
{
    public IReadOnlyList<AgentSettings> Agents => AgentList.Agents;

    public IEnumerable<string> Variables => Agents.SelectMany(agent => agent.Variables);

    /// <summary>Every variable's start.</summary>
    public Vec Start { get; } = Vec.Concat([.. AgentList.Agents.Select(agent => agent.Start)]);

    /// <summary>Where the runs should end, when that is known.</summary>
    public Vec? Optimum => Agents.All(agent => agent.Optimum is not null) ? Vec.Concat([.. Agents.Select(agent => agent.Optimum!.Value)])
        : Method == Method.Averaging ? Vec.Concat([.. Enumerable.Repeat(Agents.Select(agent => agent.Start).Aggregate((a, b) => a + b) / Agents.Count, Agents.Count)])
        : default(Vec?);

    /// <summary>The variables that an agent moves.</summary>
    public IReadOnlyList<string> VariablesOf(int agent) => Method.SharesVector() ? [.. Variables] : Agents[agent].Variables;

    /// <summary>The agents whose variables an agent's objective gets, in order.</summary>
    public IEnumerable<int> ViewOf(int agent) => Method.SeesAll() ? Enumerable.Range(0, Agents.Count) : Links.Topology.View(agent);
}

/// <summary>The agents, who owns each variable, and whether their objectives are drawn at random for each run, the settings at the top, and any data.</summary>
/// <remarks>The variables under <c>shared</c> are listed as the first agent's.</remarks>
internal sealed record AgentList(IReadOnlyList<AgentSettings> Agents, Dictionary<string, VariableOwner> Owners, bool Generated, AgentOptions Common, DataSettings? Data = null);

/// <summary>An agent's number, and a place in its block.</summary>
internal readonly record struct VariableOwner(int Agent, int Offset);

internal sealed record AgentSettings(string Name, IReadOnlyList<string> Variables, Vec Start, Vec? Optimum, Box? Bounds, AgentOptions AgentOptions)
{
    public bool IsLive(long tick) => AgentOptions.Timetable?.IsLive(tick) ?? true;
}

/// <summary>The settings that an agent takes from the top of the file unless it has its own.</summary>
/// <param name="Objective">Its formula.</param>
/// <param name="Radius">Its radius.</param>
/// <param name="Gain">Its gain.</param>
/// <param name="Noise">The noise on its measurements.</param>
/// <param name="Clock">When it acts.</param>
/// <param name="Exploration">How it probes.</param>
/// <param name="Timetable">If it joins or crashes, an agent that does nothing but so.</param>
internal sealed record AgentOptions(Objective? Objective, Radius Radius, Gain Gain, Noise? Noise, Clock? Clock, Exploration Exploration, Agent? Timetable);

internal sealed record Objective(Formula Formula, TomlText Written)
{
    /// <summary>What an objective calls the time, unless a variable or a column has that name.</summary>
    public const string Tick = "tick";
}

/// <summary>A loss, and each agent's rows for it.</summary>
internal sealed record DataSettings(Objective Loss, DataFile File, int? Batch);

internal sealed record LinkSettings(Topology Topology, Func<Link, Channel> ChannelOf, bool Symmetric);
