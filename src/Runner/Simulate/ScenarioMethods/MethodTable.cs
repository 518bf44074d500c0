namespace Spsa.Rx.Runner;

/// <summary>The methods that a scenario can name. A new one needs an entry here, and a mention in docs/formats.md.</summary>
internal static class MethodTable
{
    private const string ForSlowerAgent = "For a slower agent, use 'every' or 'rate'";

    private static readonly MethodKey<long> Period =
        MethodKey.Whole("period", least: 2, most: 1_000_000, byDefault: 2, ForSlowerAgent);

    private static readonly MethodKey<PhaseRule> Phases = MethodKey.Choice<PhaseRule>(
        "phases",
        new()
        {
            ["fixed"] = (period, agent) => Timing.Fixed(period, agent % period),
            ["moving"] = (period, _) => Timing.Moving(period),

            // An experiment takes two steps, so this rate makes the mean time between experiments the period.
            ["random"] = (period, _) => Timing.Random(1.0 / (period - 1)),
        },
        byDefault: "fixed",
        ForSlowerAgent);

    private delegate Timing PhaseRule(int period, int agent);

    /// <summary>Every method, in the order in which messages list them.</summary>
    public static IReadOnlyList<ScenarioMethod> All { get; } =
    [
        new()
        {
            Name = "dspg",
            Summary = "Each agent moves its own variables for its own objective.",
            Keys = [],
            Ignores = IgnoredKeys.None,
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = false,
            MostVariables = null,
            Links = LinkNeeds.None,
            Execution = new Execution.OverLinks(its =>
                Methods.Dspg(its.Oracle, its.Start, its.Radius, its.Gain, its.Exploration)),
        },
        new()
        {
            Name = "dspg-consensus",
            Summary = "Agents trade estimates, for the sum of their objectives.",
            Keys = [],
            Ignores = IgnoredKeys.None,
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = false,
            MostVariables = null,
            Links = new(AddsUpMessages: true, BothWays: true, Relays: true, CutOff.Allowed),
            Execution = new Execution.OverLinks(its =>
                Methods.DspgConsensus(its.Oracle, its.Start, its.Radius, its.Gain, its.Exploration)),
        },
        new()
        {
            Name = "kiefer-wolfowitz",
            Summary = "Agents experiment on one plant, and send nothing.",
            Keys = [Period, Phases],
            Ignores = IgnoredKeys.Everywhere(
                "whose timing is set by 'period' and 'phases'", ["rate", "every", "exploration", "join", "crash"]),
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = false,
            MostVariables = null,
            Links = LinkNeeds.None,
            Execution = new Execution.OnPlant(its =>
            {
                var period = (int)its.Settings.Of(Period);
                var timing = its.Settings.Of(Phases)(period, its.Index);
                return Methods.DistributedKieferWolfowitz(its.Oracle, its.Start, its.Radius, its.Gain, timing);
            }),
        },
        new()
        {
            Name = "averaging",
            Summary = "Agents agree on the mean of their starts.",
            Keys = [],
            Ignores = IgnoredKeys.None,
            HasAutomaticGain = false,
            Aim = Aim.Average,
            SharesVector = false,
            MostVariables = null,

            // Averaging within each part of a split graph may be what is to be studied.
            Links = new(AddsUpMessages: false, BothWays: false, Relays: true, CutOff.Noticed),
            Execution = new Execution.OverLinks(its => Methods.Averaging(its.Start, its.Gain, its.Noise)),
        },
        new()
        {
            Name = "tracking",
            Summary = "Agents share a vector, and track their mean gradient.",
            Keys = [],
            Ignores = IgnoredKeys.None,
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = true,
            MostVariables = null,
            Links = new(AddsUpMessages: true, BothWays: false, Relays: false, CutOff.Refused),
            Execution = new Execution.OverLinks(its =>
                Methods.Tracking(its.Oracle, its.Start, its.Radius, its.Gain, its.Exploration)),
        },
        new()
        {
            Name = "gossip",
            Summary = "Agents share a vector, and mix it with their peers'.",
            Keys = [],
            Ignores = IgnoredKeys.None,
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = true,
            MostVariables = null,
            Links = new(AddsUpMessages: true, BothWays: false, Relays: true, CutOff.Refused),
            Execution = new Execution.OverLinks(its =>
                Methods.Gossip(its.Oracle, its.Start, its.Radius, its.Gain, its.Exploration)),
        },
        new()
        {
            Name = "newton",
            Summary = "Agents share a vector, and pool quadratic models.",
            Keys = [],
            Ignores = IgnoredKeys.Everywhere("which finds its own probes and steps", ["exploration", "gain", "radius"]),
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = true,
            MostVariables = QuadraticModel.MostVariables,
            Links = new(AddsUpMessages: true, BothWays: false, Relays: false, CutOff.Refused),
            Execution = new Execution.OverLinks(Newton),
        },
        new()
        {
            Name = "central",
            Summary = "One optimiser measures the agents' mean objective.",
            Keys = [],
            Ignores = IgnoredKeys.InAgents(
                "which is one optimiser with the settings at the top", ["rate", "every", "exploration", "gain", "radius"]),
            HasAutomaticGain = true,
            Aim = Aim.Optimize,
            SharesVector = true,
            MostVariables = null,
            Links = LinkNeeds.None,
            Execution = new Execution.Alone(Central),
        },
    ];

    /// <summary>The names of some methods for a message, such as "a, b or c".</summary>
    public static string Names(Func<ScenarioMethod, bool> which, string conjunction)
    {
        string[] names = [.. All.Where(which).Select(method => method.Name)];
        return names is [_, .., var last] ? $"{string.Join(", ", names[..^1])} {conjunction} {last}" : string.Concat(names);
    }

    private static Agent Newton(AgentParts its) => Methods.Newton(its.Oracle, its.Start, its.Bounds);

    // A gain, a radius or a kind of probe that the scenario gives is a request for SPSA.
    private static Agent Central(AgentParts its)
    {
        var isLeftToUs = its.Gain.IsAuto && its.Radius.IsAuto && its.Exploration == Exploration.Pairs;
        return isLeftToUs && its.Start.Length <= QuadraticModel.MostVariables
            ? Newton(its)
            : Methods.Dspg(its.Oracle, its.Start, its.Radius, its.Gain, its.Exploration);
    }
}
