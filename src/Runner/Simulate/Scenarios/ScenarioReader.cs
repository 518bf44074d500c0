namespace Spsa.Rx.Runner;

/// <summary>Reads the top of a scenario. Wrong values get stand-ins, so that the rest can still be checked.</summary>
internal static class ScenarioReader
{
    /// <summary>The scenario, which is fit to run only if nothing was complained of. Null when it has no agents.</summary>
    public static Scenario? Read(TomlTable file, ScenarioContext context, Complaints complaints)
    {
        var top = new Section(file, ScenarioHints.All, complaints)
            .Needs("method", $"\"{MethodTable.All[0].Name}\"")
            .Needs("steps", "10000");
        top.Whole("version", 1, 1);
        top.Allow("sweep");
        var method = ReadMethod(top);
        var steps = top.Whole("steps", 1, Limits.Steps) ?? 1;
        var runs = (int)(top.Whole("runs", 1, Limits.Runs) ?? 1);
        var seed = top.Whole("seed", long.MinValue, long.MaxValue) ?? 1;
        var maximize = top.Choice("goal", "minimize", "maximize") == "maximize";
        var limit = top.Number("limit", NumberRange.Positive);
        var options = new AgentOptionsReader(context, method, steps);
        var agentList = top.Has("shared") || top.Has("data")
            ? new SharedVectorReader(top, method, options, context).Read()
            : new AgentsReader(top, method, options, context).Read(maximize);
        CheckSize(top, method, agentList);
        var linksTable = top.Table("links") ?? new(new(top.Place), ScenarioHints.All, complaints);
        var links = new LinksReader(linksTable, method, agentList).Read(context, seed, steps);
        var forget = top.Whole("forget", 1, Limits.Steps);
        if (!method.Links.AddsUpMessages)
        {
            top.Unused($"has no effect on {method.Name}, whose agents add up nothing that peers send", "forget");
        }

        if (!method.Sends)
        {
            top.Unused($"has no effect on {method.Name}, which sends nothing", "links");
        }

        var settings = ReadMethodSettings(top, method);
        top.Finish();
        return links is null ? null : new(method, settings, steps, runs, seed, maximize, limit, agentList, links, forget);
    }

    // A name that is missing or unknown is complained of, so its stand-in never runs. It only has to suit the variables.
    private static ScenarioMethod ReadMethod(Section top)
    {
        var name = top.Choice("method", [.. MethodTable.All.Select(method => method.Name)]);
        return name is null
            ? MethodTable.All.First(method => method.SharesVector == top.Has("shared"))
            : MethodTable.All.Single(method => method.Name == name);
    }

    private static void CheckSize(Section top, ScenarioMethod method, AgentList agentList)
    {
        var count = agentList.Agents.Sum(agent => agent.Start.Length);
        if (count > method.MostVariables)
        {
            var others = MethodTable.Names(other => other.SharesVector && other.MostVariables is null, "or");
            top.Complaints.Add(
                top.PlaceOf("method"),
                $"{method.Name} takes at most {method.MostVariables} variables, but there are {count}. Use {others}.");
        }
    }

    // Other methods' keys are checked too, and get only a notice, so that the method can be swept.
    private static MethodSettings ReadMethodSettings(Section top, ScenarioMethod method)
    {
        var values = new Dictionary<MethodKey, object>();
        foreach (var key in MethodTable.All.SelectMany(any => any.Keys).Distinct())
        {
            var value = key.Read(top);
            if (method.Keys.Contains(key))
            {
                values[key] = value;
            }
            else
            {
                var owners = MethodTable.All.Where(other => other.Keys.Contains(key)).Select(other => $"\"{other.Name}\"");
                top.Unused($"belongs to method = {string.Join(" or ", owners)}. {key.Instead}", key.Name);
            }
        }

        return new(values);
    }
}
