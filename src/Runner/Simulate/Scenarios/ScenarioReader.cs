namespace Spsa.Rx.Runner;

/// <summary>Reads the top of a scenario. Wrong values get stand-ins, so that the rest can still be checked.</summary>
internal static class ScenarioReader
{
    /// <summary>The scenario, which is fit to run only if nothing was complained of. Null when it has no agents.</summary>
    public static Scenario? Read(TomlTable file, ScenarioContext context, Complaints complaints)
    {
        var top = new Section(file, ScenarioHints.All, complaints).Needs("method", "\"dspg\"").Needs("steps", "10000");
        top.Whole("version", 1, 1);
        _ = top["sweep"];
        var name = top.Choice("method", "dspg", "dspg-consensus", "kiefer-wolfowitz", "averaging", "tracking", "gossip", "central");
        var method = name switch
        {
            "dspg-consensus" => Method.Consensus,
            "kiefer-wolfowitz" => Method.KieferWolfowitz,
            "averaging" => Method.Averaging,
            "tracking" => Method.Tracking,
            "gossip" => Method.Gossip,
            "central" => Method.Central,
            "dspg" => Method.Dspg,
            _ => top.Has("shared") ? Method.Tracking : Method.Dspg,
        };
        var steps = top.Whole("steps", 1, Limits.Steps) ?? 1;
        var runs = (int)(top.Whole("runs", 1, Limits.Runs) ?? 1);
        var seed = top.Whole("seed", long.MinValue, long.MaxValue) ?? 1;
        var maximize = top.Choice("goal", "minimize", "maximize") == "maximize";
        var limit = top.Number("limit", NumberRange.Positive);
        var options = new AgentOptionsReader(context, method, steps);
        var agentList = top.Has("shared") || top.Has("data") ? new SharedVectorReader(top, method, options, context).Read() : new AgentsReader(top, method, options, context).Read(maximize);
        var links = new LinksReader(top.Table("links") ?? new(new(top.Place), ScenarioHints.All, complaints), method, agentList).Read(context, seed, steps);
        var forget = top.Whole("forget", 1, Limits.Steps);
        if (method is not (Method.Consensus or Method.Gossip or Method.Tracking))
        {
            top.Unused($"has no effect on {name}, whose agents add up nothing that peers send", "forget");
        }

        if (!method.Sends())
        {
            top.Unused($"has no effect on {name}, which sends nothing", "links");
        }

        var timing = ReadTiming(top, method);
        top.Finish();
        return links is null ? null : new(method, steps, runs, seed, maximize, limit, agentList, links, timing, forget);
    }

    private static Func<int, Timing>? ReadTiming(Section top, Method method)
    {
        var period = (int)(top.Whole("period", 2, 1_000_000) ?? 2);
        var phases = top.Choice("phases", "fixed", "moving", "random");
        if (method != Method.KieferWolfowitz)
        {
            top.Unused("belongs to method = \"kiefer-wolfowitz\". For a slower agent, use 'every' or 'rate'", "period", "phases");
            return null;
        }

        // An experiment takes two steps, so this rate makes the mean time between experiments the period.
        return agent => phases switch
        {
            "moving" => Timing.Moving(period),
            "random" => Timing.Random(1.0 / (period - 1)),
            _ => Timing.Fixed(period, agent % period),
        };
    }
}
