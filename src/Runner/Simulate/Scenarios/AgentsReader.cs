namespace Spsa.Rx.Runner;

/// <summary>Reads the [[agent]] tables, or the [problem] that stands for them.</summary>
internal sealed class AgentsReader(Section top, ScenarioMethod method, AgentOptionsReader options, ScenarioContext context)
{
    private readonly Complaints complaints = top.Complaints;
    private readonly List<AgentSettings> agents = [];
    private readonly Dictionary<string, VariableOwner> owners = [];
    private readonly HashSet<string> names = [];

    public AgentList Read(bool maximize)
    {
        var shared = options.Read(top, null);
        var tables = top.Tables("agent");
        var problem = top.Table("problem");
        top.Allow("shared", "data");
        options.NeedGain(top, tables);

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
            NoticeMissingOptimum(tables);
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

    private void NoticeMissingOptimum(List<Section> tables)
    {
        var without = tables.FindIndex(table => !table.Has("optimum"));
        if (without >= 0 && tables.Exists(table => table.Has("optimum")))
        {
            var progress = method.Measures ? "the agents' mean objective" : "the distance from the starts' mean";
            complaints.Notice(
                tables[without].Place,
                $"Agent {Spelling.Quote(agents[without].Name)} has no 'optimum', so the others' are not used, "
                + $"and progress is {progress}. Give every agent one.");
        }
    }

    private void Generate(Section problem, AgentOptions shared, bool maximize)
    {
        problem.Needs("kind", "\"random-quadratics\"").Needs("agents", "4").Choice("kind", "random-quadratics");
        var count = problem.Whole("agents", 1, Limits.Agents) ?? 0;
        problem.Finish();
        string[] replaced = maximize ? ["agent", "objective", "goal"] : ["agent", "objective"];
        top.Refuse("does not go with a [problem], which makes its own agents to minimise. Remove one of the two", replaced);
        if (!method.Measures)
        {
            top.Refuse(
                $"makes objectives, which {method.Name} does not use. Write [[agent]] tables with the values to average",
                "problem");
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
        foreach (var (offset, variable) in agent.Variables.Index())
        {
            if (!owners.TryAdd(variable, new(agents.Count, offset)))
            {
                var first = Spelling.Quote(agents[owners[variable].Agent].Name);
                complaints.Add(
                    table.Table("variables")!.PlaceOf(variable),
                    $"{Spelling.Quote(variable)} already belongs to agent {first}. "
                    + "A variable has one owner: rename one, or use 'shared'.");
            }
        }

        if (method.Aim == Aim.Average && agents is [var model, ..] && model.Variables.Count != agent.Variables.Count)
        {
            complaints.Add(
                table.PlaceOf("variables"),
                $"To average, give every agent as many variables as {Spelling.Quote(model.Name)} has: {model.Variables.Count}.");
        }

        if (method.Measures && !top.Has("objective") && context.NeedsObjectives)
        {
            table.Needs("objective", "\"x^2\"");
        }

        agents.Add(agent);
        table.Finish();
    }
}
