using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong nodes, each with a part of the name of a law that must catch it.</summary>
internal static class NodeFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("a block that is always sent", "heard and counted", () => [NodeSubjects.SendsWhatItChooses((agent, _) => agent)]),
        ("silence that repeats the last block", "heard and counted", () => [NodeSubjects.SendsWhatItChooses((agent, sends) =>
            agent with { Sends = (node, iterates) => sends(node, iterates).CombineLatest(iterates, (block, _) => block) })]),
    ];
}
