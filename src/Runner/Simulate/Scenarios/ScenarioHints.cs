namespace Spsa.Rx.Runner;

/// <summary>Cures for the slips that newcomers make in a scenario, which spelling alone does not suggest.</summary>
internal sealed class ScenarioHints : ITomlHints
{
    public static ScenarioHints All { get; } = new();

    public string? Repeated(string key) =>
        key is "name" or "variables" ? "Head each agent with [[agent]], in double brackets." : null;

    public string Table(string key) => key switch
    {
        "noise" => "{ kind = \"normal\", sd = 0.1 }",
        "delay" => "{ kind = \"fixed\", ticks = 2 } or { kind = \"geometric\", mean = 3 }",
        "burst" => "{ fail = 0.02, recover = 0.1 }",
        "data" => "{ file = \"readings.csv\", agent = \"site\", loss = \"(a - y)^2\" }",
        "links" => "{ delivery = 0.7 }",
        _ => "{ x = 1.0 }",
    };

    public string? Misplaced(string key, ICollection<string> known) => key switch
    {
        "delivery" or "delay" or "topology" or "burst" or "hops" or "symmetric" or "columns" or "quantize"
            when known.Contains("links") => $"Put it under [links], or under [sweep] write \"links.{key}\".",
        "crash" or "join" => "Put it in an [[agent]] table.",
        "ticks" or "iterations" when known.Contains("steps") => "Did you mean 'steps'?",
        "loss" when known.Contains("delivery") => "Did you mean 'delivery'? It is the chance that a message arrives.",
        "method" or "steps" or "runs" or "seed" or "goal" or "forget" or "shared"
            when !known.Contains("steps") => "Move it to the top of the file, above the first table.",
        _ => null,
    };
}
