namespace Spsa.Rx.Runner;

/// <summary>Finds the agents that other settings name.</summary>
internal sealed class AgentNames(AgentList agentList, Complaints complaints)
{
    private readonly Lazy<Dictionary<string, int>> numbers = new(() => agentList.Agents.Index()
        .DistinctBy(agent => agent.Item.Name)
        .ToDictionary(agent => agent.Item.Name, agent => agent.Index));

    public bool Has(string name) => numbers.Value.ContainsKey(name);

    public int? Find(TomlText name) => Find(name.Value, name.Place);

    /// <summary>The agent's number, or null after a complaint.</summary>
    public int? Find(string name, Place place)
    {
        if (numbers.Value.TryGetValue(name, out var number))
        {
            return number;
        }

        if (!complaints.Overflowing)
        {
            complaints.Add(place, $"No agent is named {Spelling.Quote(name)}. {Spelling.Suggest(name, numbers.Value.Keys)}");
        }

        return null;
    }
}
