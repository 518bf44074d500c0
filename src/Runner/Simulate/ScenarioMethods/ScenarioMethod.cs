namespace Spsa.Rx.Runner;

/// <summary>All that the tool knows of one value of a scenario's <c>method</c>. <see cref="MethodTable"/> lists them.</summary>
/// <remarks>Every part is required, so that an entry that lacks one does not compile.</remarks>
internal sealed class ScenarioMethod
{
    public required string Name { get; init; }

    /// <summary>One line for the command's help.</summary>
    public required string Summary { get; init; }

    /// <summary>The keys at the top of a scenario that are its own, with their defaults.</summary>
    public required IReadOnlyList<MethodKey> Keys { get; init; }

    /// <summary>The agents' usual keys that it has no use for.</summary>
    public required IgnoredKeys Ignores { get; init; }

    /// <summary>Whether it can choose its gain. If not, the scenario must give one.</summary>
    public required bool HasAutomaticGain { get; init; }

    public required Aim Aim { get; init; }

    /// <summary>Whether each agent holds every variable, and not only its own block.</summary>
    public required bool SharesVector { get; init; }

    /// <summary>The most variables that it takes, if it has a limit of its own.</summary>
    public required int? MostVariables { get; init; }

    public required LinkNeeds Links { get; init; }

    /// <summary>How its agents are built and run.</summary>
    public required Execution Execution { get; init; }

    /// <summary>Whether its agents have objectives to measure.</summary>
    public bool Measures => Aim == Aim.Optimize;

    public bool Sends => Execution is Execution.OverLinks;

    /// <summary>Whether an objective is measured on every variable, whatever its agent hears.</summary>
    public bool SeesAll => SharesVector || !Sends;
}

/// <summary>What a method's agents are to reach.</summary>
internal enum Aim
{
    /// <summary>The best of their objectives.</summary>
    Optimize,

    /// <summary>The mean of their starts, which must all have one length.</summary>
    Average,
}

/// <summary>Keys that get a notice, since a method does not use them.</summary>
/// <param name="Why">A clause to follow the method's name.</param>
/// <param name="AtTop">Those at the top of the file.</param>
/// <param name="InAgent">Those in an agent's table.</param>
internal sealed record IgnoredKeys(string Why, string[] AtTop, string[] InAgent)
{
    public static IgnoredKeys None { get; } = new("", [], []);

    public static IgnoredKeys Everywhere(string why, string[] keys) => new(why, keys, keys);

    public static IgnoredKeys InAgents(string why, string[] keys) => new(why, [], keys);
}

/// <summary>What a method asks of the links.</summary>
/// <param name="AddsUpMessages">
/// Whether an agent adds up what its peers send. Then <c>forget</c> applies, and links made from the objectives go both ways.
/// </param>
/// <param name="BothWays">Whether each agent must be heard by those that it hears.</param>
/// <param name="Relays">Whether its messages can be relayed. If not, <c>hops</c> only widens a [problem]'s objectives.</param>
/// <param name="CutOff">What it means if no path leads from some agent to another.</param>
internal sealed record LinkNeeds(bool AddsUpMessages, bool BothWays, bool Relays, CutOff CutOff)
{
    public static LinkNeeds None { get; } = new(AddsUpMessages: false, BothWays: false, Relays: true, CutOff.Allowed);
}

/// <summary>How a scenario is treated in which an agent is cut off.</summary>
internal enum CutOff
{
    Allowed,
    Noticed,
    Refused,
}
