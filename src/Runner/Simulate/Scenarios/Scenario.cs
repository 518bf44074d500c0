namespace Spsa.Rx.Runner;

/// <summary>One cell of a scenario file, checked and ready to run.</summary>
internal sealed partial record Scenario(
    ScenarioMethod Method,
    MethodSettings MethodSettings,
    long Steps,
    int Runs,
    Seed Seed,
    bool Maximize,
    double? Limit,
    AgentList AgentList,
    LinkSettings Links,
    long? Forget)
{
    public IReadOnlyList<AgentSettings> Agents => AgentList.Agents;

    public IEnumerable<string> Variables => Agents.SelectMany(agent => agent.Variables);

    /// <summary>Every variable's start.</summary>
    public Vec Start { get; } = Vec.Concat([.. AgentList.Agents.Select(agent => agent.Start)]);

    /// <summary>The most threads that one run may use.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The number of agents that move variables.</summary>
    public int Movers => Method.Execution.IsCentral ? 1 : Agents.Count;

    /// <summary>Where the runs should end, when that is known.</summary>
    public Vec? Optimum
    {
        get
        {
            if (Agents.All(agent => agent.Optimum is not null))
            {
                return Vec.Concat([.. Agents.Select(agent => agent.Optimum!.Value)]);
            }

            return Method.Aim == Aim.Average ? Vec.Concat([.. Enumerable.Repeat(MeanStart, Agents.Count)]) : default(Vec?);
        }
    }

    private Vec MeanStart => Agents.Select(agent => agent.Start).Aggregate((sum, start) => sum + start) / Agents.Count;

    /// <summary>The variables that an agent moves.</summary>
    public IReadOnlyList<string> VariablesOf(int agent) => Method.SharesVector ? [.. Variables] : Agents[agent].Variables;

    /// <summary>The start of the variables that an agent moves.</summary>
    public Vec StartOf(int agent) => Method.SharesVector ? Start : Agents[agent].Start;

    /// <summary>The agents whose variables an agent's objective gets, in order.</summary>
    public IEnumerable<int> ViewOf(int agent) => Method.SeesAll ? Enumerable.Range(0, Agents.Count) : Links.Topology.View(agent);
}

/// <summary>A scenario's agents.</summary>
/// <param name="Agents">The agents. The variables under <c>shared</c> are listed as the first one's.</param>
/// <param name="Owners">Who owns each variable.</param>
/// <param name="Generated">Whether their objectives are drawn at random for each run.</param>
/// <param name="Common">The settings at the top.</param>
/// <param name="Data">The data, if there are any.</param>
internal sealed record AgentList(
    IReadOnlyList<AgentSettings> Agents,
    Dictionary<string, VariableOwner> Owners,
    bool Generated,
    AgentOptions Common,
    DataSettings? Data = null);

/// <summary>An agent's number, and a place in its block.</summary>
internal readonly record struct VariableOwner(int Agent, int Offset);

internal sealed record AgentSettings(
    string Name, IReadOnlyList<string> Variables, Vec Start, Vec? Optimum, Box? Bounds, AgentOptions AgentOptions)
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
internal sealed record AgentOptions(
    Objective? Objective, Radius Radius, Gain Gain, Noise? Noise, Clock? Clock, Exploration Exploration, Agent? Timetable);

internal sealed record Objective(Formula Formula, TomlText Written)
{
    /// <summary>What an objective calls the time, unless a variable or a column has that name.</summary>
    public const string Tick = "tick";
}

/// <summary>A loss, and each agent's rows for it.</summary>
internal sealed record DataSettings(Objective Loss, DataFile File, int? Batch)
{
    /// <summary>The file's name, as the scenario has it.</summary>
    public string FileName { get; init; } = "";

    /// <summary>A line that says how many agents and rows were read.</summary>
    public string Counts()
    {
        static string Some(long count, string thing) => count == 1 ? $"1 {thing}" : $"{count:N0} {thing}s";
        var rows = Enumerable.Range(0, File.Agents.Count).Select(File.Count).ToList();
        var each = rows.Min() == rows.Max() ? $"{rows[0]:N0}" : $"{rows.Min():N0} to {rows.Max():N0}";
        return $"{FileName}: Read {Some(rows.Count, "agent")} and {Some(rows.Sum(), "row")}, {each} for each agent.";
    }
}

internal sealed record LinkSettings(Topology Topology, Func<Link, Channel> ChannelOf, bool Symmetric, double? Quantum);
