namespace Spsa.Rx.Runner;

internal enum Method
{
    Dspg,
    Consensus,
    KieferWolfowitz,
    Averaging,
}

/// <summary>One cell of a scenario file, checked and ready to run.</summary>
internal sealed record Scenario(
    Method Method, long Steps, int Runs, Seed Seed, bool Maximize, double? Limit, AgentList AgentList, LinkSettings Links, Func<int, Timing>? Timing, long? Forget)
{
    public IReadOnlyList<AgentSettings> Agents => AgentList.Agents;

    public IEnumerable<string> Variables => Agents.SelectMany(agent => agent.Variables);

    /// <summary>Where the runs should end, when that is known.</summary>
    public Vec? Optimum => Agents.All(agent => agent.Optimum is not null) ? Vec.Concat([.. Agents.Select(agent => agent.Optimum!.Value)])
        : Method == Method.Averaging ? Vec.Concat([.. Enumerable.Repeat(Agents.Select(agent => agent.Start).Aggregate((a, b) => a + b) / Agents.Count, Agents.Count)])
        : default(Vec?);
}

/// <summary>The agents, who owns each variable, and whether their objectives are drawn at random for each run.</summary>
internal sealed record AgentList(IReadOnlyList<AgentSettings> Agents, Dictionary<string, VariableOwner> Owners, bool Generated);

/// <summary>An agent's number, and a place in its block.</summary>
internal readonly record struct VariableOwner(int Agent, int Offset);

internal sealed record AgentSettings(string Name, IReadOnlyList<string> Variables, Vec Start, Vec? Optimum, Box? Bounds, AgentOptions AgentOptions);

/// <summary>The settings that an agent takes from the top of the file unless it has its own.</summary>
internal sealed record AgentOptions(Objective? Objective, Gain? Radius, Gain? Gain, Noise? Noise, Clock? Clock);

internal sealed record Objective(Formula Formula, TomlText Written);

internal sealed record LinkSettings(Topology Topology, Func<Link, Channel> ChannelOf, bool Symmetric);
