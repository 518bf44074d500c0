namespace Spsa.Rx.Runner;

/// <summary>Reads the agents of a scenario that has <c>shared</c> variables: from [[agent]] tables, or from the rows of [data].</summary>
internal sealed class SharedVectorReader(Section top, Method method, AgentOptionsReader options, ScenarioContext context)
{
    private readonly Complaints complaints = top.Complaints;

    public AgentList Read()
    {
        var common = options.Read(top, null);
        var (vector, tables) = (BlockReader.Read(top, "shared", "", common), top.Tables("agent"));
        complaints.Unless(method.SharesVector(), top.PlaceOf("method"), "With 'shared' variables or [data], the method must be tracking, gossip or central. For another, give each agent its own 'variables'.");
        top.Refuse("makes agents with variables of their own. Remove it, or 'shared'", "problem");
        var data = top.Table("data") is { } section ? ReadData(section, vector.Variables) : null;
        var agents = new OrderedDictionary<string, AgentSettings>();
        foreach (var name in data?.File.Agents ?? [])
        {
            agents[name] = new(name, [], [], Vec.Of(), null, common);
        }

        var (named, optimum) = (new HashSet<string>(), vector.Optimum);
        foreach (var (k, table) in tables.Index().TakeWhile(_ => !complaints.Overflowing))
        {
            var name = (top.Has("data") ? table.Needs("name", "\"north\"") : table).Text("name")?.Value ?? $"agent{k + 1}";
            complaints.Unless(named.Add(name), table.PlaceOf("name"), $"Two agents are named {Spelling.Quote(name)}. Rename one.");
            complaints.Unless(data is null || !table.Has("name") || agents.ContainsKey(name), table.PlaceOf("name"), $"No row of the data is of {Spelling.Quote(name)}. {Spelling.Suggest(name, data?.File.Agents.Take(1000) ?? [])}");
            table.Refuse("does not go with 'shared', which all agents hold. Move it to the top of the file", "variables", "bounds");
            (agents[name], optimum) = (new(name, [], [], Vec.Of(), null, options.Read(table, common)), BlockReader.Optimum(table, vector.Variables) ?? optimum);
            _ = top.Has("data") || top.Has("objective") || !context.NeedsObjectives ? table : table.Needs("objective", "\"x^2\"");
            table.Finish();
        }

        foreach (var objective in agents.Values.Select(agent => agent.AgentOptions.Objective).OfType<Objective>().Distinct())
        {
            complaints.Unless(!top.Has("data"), objective.Written.Place, "With [data], each agent's objective is its rows' mean loss. Remove 'objective'.");
            objective.Formula.Check([.. vector.Variables, Objective.Tick], objective.Written.PlaceOf, complaints);
        }

        complaints.Unless(agents.Count > 0 || top.Has("data"), top.Place, "There are no agents. Add [[agent]] tables, or [data].");
        complaints.Unless(agents.Count <= Limits.Agents, top.PlaceOf("data"), $"There are more than {Limits.Agents:N0} agents. Use fewer.");
        return new(
            [.. agents.Values.Take(Limits.Agents).Select((agent, k) => k > 0 ? agent : vector with { Name = agent.Name, Optimum = optimum, AgentOptions = agent.AgentOptions })],
            vector.Variables.Index().ToDictionary(one => one.Item, one => new VariableOwner(0, one.Index)),
            Generated: false,
            common,
            data);
    }

    private DataSettings? ReadData(Section data, IReadOnlyList<string> variables)
    {
        var (file, agent) = (data.Needs("file", "\"readings.csv\"").Text("file"), data.Needs("agent", "\"site\"").Text("agent"));
        var (text, batch) = (data.Needs("loss", "\"(a*t + b - y)^2\"").Text("loss"), data.Whole("batch", 1, Limits.DataValues));
        data.Finish();
        var formula = text is null ? null : context.Formula(text.Value);
        string[] names = [.. formula?.Variables.Select(name => name.Text) ?? []];
        if (file is null || agent is null || formula?.Check(names.ToHashSet(), text!.PlaceOf, complaints) != true || variables.Count == 0)
        {
            return null;
        }

        string[] columns = [.. names.Except(variables)];
        return context.File(file, string.Join('\n', [agent.Value, .. columns]), (read, own) => DataFile.Read(read, agent.Value, columns, own), complaints) is { } rows
            ? new(new(formula, text!), rows, (int?)batch)
            : null;
    }
}
