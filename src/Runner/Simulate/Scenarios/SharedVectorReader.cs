namespace Spsa.Rx.Runner;

/// <summary>Reads the agents that hold <c>shared</c> variables: from [[agent]] tables, or from the rows of [data].</summary>
internal sealed class SharedVectorReader(Section top, ScenarioMethod method, AgentOptionsReader options, ScenarioContext context)
{
    private const int NamesSuggested = 1000;

    private readonly Complaints complaints = top.Complaints;
    private readonly bool hasData = top.Has("data");
    private readonly OrderedDictionary<string, AgentOptions> agents = [];
    private readonly HashSet<string> named = [];

    public AgentList Read()
    {
        var common = options.Read(top, null);
        var vector = BlockReader.Read(top, "shared", "", common);
        var tables = top.Tables("agent");
        CheckMethod(tables);
        top.Refuse("makes agents with variables of their own. Remove it, or 'shared'", "problem");
        var data = top.Table("data") is { } section ? ReadData(section, vector.Variables) : null;
        foreach (var name in data?.File.Agents ?? [])
        {
            agents[name] = common;
        }

        var optimum = vector.Optimum;
        foreach (var (k, table) in tables.Index().TakeWhile(_ => !complaints.Overflowing))
        {
            var name = ReadName(table, $"agent{k + 1}", data);
            table.Refuse(
                "does not go with 'shared', which all agents hold. Move it to the top of the file", "variables", "bounds");
            agents[name] = options.Read(table, common);
            optimum = BlockReader.Optimum(table, vector.Variables) ?? optimum;
            if (!hasData && !top.Has("objective") && context.NeedsObjectives)
            {
                table.Needs("objective", "\"x^2\"");
            }

            table.Finish();
        }

        CheckObjectives(vector.Variables);
        CheckCount();

        // The whole vector is listed as the first agent's.
        AgentSettings Settings(KeyValuePair<string, AgentOptions> agent, int k) => k == 0
            ? vector with { Name = agent.Key, Optimum = optimum, AgentOptions = agent.Value }
            : new(agent.Key, [], [], Vec.Of(), null, agent.Value);
        var owners = vector.Variables.Index().ToDictionary(one => one.Item, one => new VariableOwner(0, one.Index));
        return new([.. agents.Take(Limits.Agents).Select(Settings)], owners, Generated: false, common, data);
    }

    private void CheckMethod(List<Section> tables)
    {
        if (method.SharesVector)
        {
            // Agents that come from rows need no table, so only the top can give them all a gain.
            options.NeedGain(top, hasData ? [] : tables);
            return;
        }

        complaints.Add(
            top.PlaceOf("method"),
            $"With 'shared' variables or [data], the method must be {MethodTable.Names(other => other.SharesVector, "or")}. "
            + "For another, give each agent its own 'variables'.");
    }

    private string ReadName(Section table, string byDefault, DataSettings? data)
    {
        if (hasData)
        {
            table.Needs("name", "\"north\"");
        }

        var name = table.Text("name")?.Value ?? byDefault;
        var place = table.PlaceOf("name");
        complaints.Unless(named.Add(name), place, $"Two agents are named {Spelling.Quote(name)}. Rename one.");
        if (data is not null && table.Has("name") && !agents.ContainsKey(name))
        {
            var suggestion = Spelling.Suggest(name, data.File.Agents.Take(NamesSuggested));
            complaints.Add(place, $"No row of the data is of {Spelling.Quote(name)}. {suggestion}");
        }

        return name;
    }

    private void CheckObjectives(IReadOnlyList<string> variables)
    {
        foreach (var objective in agents.Values.Select(agent => agent.Objective).OfType<Objective>().Distinct())
        {
            complaints.Unless(
                !hasData,
                objective.Written.Place,
                "With [data], each agent's objective is its rows' mean loss. Remove 'objective'.");
            objective.Formula.Check([.. variables, Objective.Tick], objective.Written.PlaceOf, complaints);
        }
    }

    private void CheckCount()
    {
        complaints.Unless(agents.Count > 0 || hasData, top.Place, "There are no agents. Add [[agent]] tables, or [data].");
        complaints.Unless(
            agents.Count <= Limits.Agents, top.PlaceOf("data"), $"There are more than {Limits.Agents:N0} agents. Use fewer.");
    }

    private DataSettings? ReadData(Section data, IReadOnlyList<string> variables)
    {
        var file = data.Needs("file", "\"readings.csv\"").Text("file");
        var agent = data.Needs("agent", "\"site\"").Text("agent");
        var loss = data.Needs("loss", "\"(a*t + b - y)^2\"").Text("loss");
        var batch = (int?)data.Whole("batch", 1, Limits.DataValues);
        data.Finish();
        if (file is null || agent is null || loss is null)
        {
            return null;
        }

        // Any name may be a column, so only the formula's form is checked here.
        var formula = context.Formula(loss.Value);
        string[] names = [.. formula.Variables.Select(name => name.Text)];
        if (!formula.Check(names.ToHashSet(), loss.PlaceOf, complaints) || variables.Count == 0)
        {
            return null;
        }

        string[] columns = [.. names.Except(variables)];
        var use = string.Join('\n', [agent.Value, .. columns]);
        var rows = context.File(file, use, (text, own) => DataFile.Read(text, agent.Value, columns, own), complaints);
        return rows is null ? null : new(new(formula, loss), rows, batch) { FileName = file.Value };
    }
}
