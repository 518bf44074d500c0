namespace Spsa.Rx.Runner;

/// <summary>Reads the [[agent]] tables, or the [problem] that stands for them.</summary>
internal sealed class AgentsReader(Section top, Method method, AgentOptionsReader options)
{
    private readonly Complaints complaints = top.Complaints;
    private readonly List<AgentSettings> agents = [];
    private readonly Dictionary<string, VariableOwner> owners = [];
    private readonly HashSet<string> names = [];

    public AgentList Read(bool maximize)
    {
        var shared = options.Read(top, null);
        var (tables, problem) = (top.Tables("agent"), top.Table("problem"));
        NeedUnlessAllHave(tables, "gain", "\"0.1 / n^0.6\"");
        if (method != Method.Averaging)
        {
            NeedUnlessAllHave(tables, "radius", "0.1");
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

            foreach (var objective in agents.Select(agent => agent.AgentOptions.Objective).OfType<Objective>().Distinct())
            {
                objective.Formula.Check(owners.Keys, objective.Written.PlaceOf, complaints);
            }
        }
        else if (top["agent"] is null or TomlList { Items: [] } && !top.Has("problem"))
        {
            complaints.Add(top.Place, "There are no agents. Add [[agent]] tables, or a [problem].");
        }

        return new(agents, owners, problem is not null);
    }

    private void NeedUnlessAllHave(List<Section> tables, string key, string example)
    {
        if (tables.Count == 0 || !tables.TrueForAll(table => table.Has(key)))
        {
            top.Needs(key, example);
        }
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

        var block = table.Needs("variables", "{ x = 1.0 }").Table("variables");
        string[] variables = [.. block?.Keys ?? []];
        if (block is not null && variables.Length == 0)
        {
            complaints.Add(block.Place, "The agent owns no variable. Give it one, such as variables = { x = 1.0 }.");
        }

        foreach (var (offset, variable) in variables.Index())
        {
            if (variable == FormulaCompiler.Pi)
            {
                complaints.Add(block!.PlaceOf(variable), "'pi' is a constant. Give the variable another name.");
            }
            else if (!owners.TryAdd(variable, new(agents.Count, offset)))
            {
                var first = Spelling.Quote(agents[owners[variable].Agent].Name);
                complaints.Add(block!.PlaceOf(variable), $"{Spelling.Quote(variable)} already belongs to agent {first}. A variable has one owner: rename one.");
            }
        }

        if (method == Method.Averaging && agents is [var model, ..] && model.Variables.Count != variables.Length)
        {
            complaints.Add(table.PlaceOf("variables"), $"To average, give every agent as many variables as {Spelling.Quote(model.Name)} has: {model.Variables.Count}.");
        }

        if (method != Method.Averaging && !top.Has("objective"))
        {
            table.Needs("objective", "\"x^2\"");
        }

        var optimum = table.Table("optimum");
        var (start, best) = (Values(block, variables), optimum is null ? default(Vec?) : Values(optimum, variables));
        agents.Add(new(name, variables, start, best, Bounds(table.Table("bounds"), variables, start), options.Read(table, shared)));
        table.Finish();
    }

    private static Box? Bounds(Section? table, string[] variables, Vec start)
    {
        if (table is null)
        {
            return null;
        }

        var ranges = variables.Select((variable, i) =>
            table.As<TomlList>(variable, "[min, max] around its start", list => list.Items is [TomlNumber min, TomlNumber max] && min.Value <= start[i] && start[i] <= max.Value)
                is { Items: [TomlNumber min, TomlNumber max] } ? (min.Value, max.Value) : (double.NegativeInfinity, double.PositiveInfinity)).ToList();
        table.Finish();
        return new([.. ranges.Select(range => range.Item1)], [.. ranges.Select(range => range.Item2)]);
    }

    private static Vec Values(Section? table, string[] variables)
    {
        Vec values = [.. variables.Select(variable => table!.Needs(variable, "0.0").Number(variable, NumberRange.Finite) ?? 0)];
        table?.Finish();
        return values;
    }
}
