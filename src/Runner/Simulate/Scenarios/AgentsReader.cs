namespace Spsa.Rx.Runner;

/// <summary>Reads the [[agent]] tables, or the [problem] that stands for them.</summary>
internal sealed class AgentsReader(Section top, Method method, AgentOptionsReader options, ScenarioContext context)
{
    private readonly Complaints complaints = top.Complaints;
    private readonly List<AgentSettings> agents = [];
    private readonly Dictionary<string, VariableOwner> owners = [];
    private readonly HashSet<string> names = [];

    public AgentList Read(bool maximize)
    {
        var shared = options.Read(top, null);
        var (tables, problem) = (top.Tables("agent"), top.Table("problem"));
        _ = top["shared"] ?? top["data"];
        if (method == Method.Averaging && (tables.Count == 0 || !tables.TrueForAll(table => table.Has("gain"))))
        {
            top.Needs("gain", "\"0.1 / n^0.6\"");
        }

        if (problem is not null)
        {
            Generate(problem, shared, maximize);
        }
        else if (tables.Count > Limits.Agents)
        {
            complaints.Add(tables[Limits.Agents].Place, $"There are more than {Limits.Agents:N0} agents. Use fewer.");
        }
        else if (tables.Count > 0)
        {
            tables.ForEach(table => Add(table, shared));
            if (tables.Find(table => !table.Has("optimum")) is { } without && tables.Exists(table => table.Has("optimum")))
            {
                complaints.Notice(without.Place, $"Agent {Spelling.Quote(agents[tables.IndexOf(without)].Name)} has no 'optimum', so the others' are not used, and progress is "
                    + $"{(method == Method.Averaging ? "the distance from the starts' mean" : "the agents' mean objective")}. Give every agent one.");
            }

            HashSet<string> known = [.. owners.Keys, Objective.Tick];
            foreach (var objective in agents.Select(agent => agent.AgentOptions.Objective).OfType<Objective>().Distinct())
            {
                objective.Formula.Check(known, objective.Written.PlaceOf, complaints);
            }
        }
        else if (top["agent"] is null or TomlList { Items: [] } && !top.Has("problem"))
        {
            complaints.Add(top.Place, "There are no agents. Add [[agent]] tables, or a [problem].");
        }

        return new(agents, owners, problem is not null, shared);
    }

    private void Generate(Section problem, AgentOptions shared, bool maximize)
    {
        problem.Needs("kind", "\"random-quadratics\"").Needs("agents", "4").Choice("kind", "random-quadratics");
        var count = problem.Whole("agents", 1, Limits.Agents) ?? 0;
        problem.Finish();
        top.Refuse("does not go with a [problem], which makes its own agents to minimise. Remove one of the two", ["agent", "objective", .. maximize ? ["goal"] : Array.Empty<string>()]);
        if (method == Method.Averaging)
        {
            top.Refuse("makes objectives, which averaging does not use. Write [[agent]] tables with the values to average", "problem");
        }

        for (var i = 1; i <= count; i++)
        {
            owners[$"x{i}"] = new(agents.Count, 0);
            agents.Add(new($"agent{i}", [$"x{i}"], [1.0], [0.0], null, shared));
        }
    }

    private void Add(Section table, AgentOptions shared)
    {
        var name = table.Text("name")?.Value ?? $"agent{agents.Count + 1}";
        if (!names.Add(name))
        {
            complaints.Add(table.PlaceOf("name"), $"Two agents are named {Spelling.Quote(name)}. Rename one.");
        }

        var agent = BlockReader.Read(table, "variables", name, options.Read(table, shared));
        foreach (var (_, variable) in agent.Variables.Index().Where(one => !owners.TryAdd(one.Item, new(agents.Count, one.Index))))
        {
            var first = Spelling.Quote(agents[owners[variable].Agent].Name);
            complaints.Add(table.Table("variables")!.PlaceOf(variable), $"{Spelling.Quote(variable)} already belongs to agent {first}. A variable has one owner: rename one, or use 'shared'.");
        }

        if (method == Method.Averaging && agents is [var model, ..] && model.Variables.Count != agent.Variables.Count)
        {
            complaints.Add(table.PlaceOf("variables"), $"To average, give every agent as many variables as {Spelling.Quote(model.Name)} has: {model.Variables.Count}.");
        }

        if (method != Method.Averaging && !top.Has("objective") && context.NeedsObjectives)
        {
            table.Needs("objective", "\"x^2\"");
        }

        agents.Add(agent);
        table.Finish();
    }
}
