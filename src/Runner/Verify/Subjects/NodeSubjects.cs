using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>What a method of one's own can ask of its node, with the laws.</summary>
internal static class NodeSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Agent.Sends", [SendsWhatItChooses((agent, sends) => agent with { Sends = sends })]),
        new("Node.Sample", [PeerLaws.Forgets(node => node.Sample(SumWithoutGone), Enumerable.Sum)]),
        new("Node.Topic", [PeerLaws.Forgets(SumOnTopic, Enumerable.Sum)]),
    ];

    /// <summary>Each agent counts its updates, and sends minus that count at every so many.</summary>
    public static Law SendsWhatItChooses(Func<Agent, Func<Node, IObservable<Iterate>, IObservable<Vec>>, Agent> choosing)
    {
        const int Ticks = 20;
        var cases = Generators.Topologies().With(Arbitraries.Counts(1, 25));
        return Law.Exact("only what an agent sends is heard and counted", "its definition", cases, one =>
        {
            var (topology, period) = one;
            var wrong = 0;
            Iterate Count(Iterate own, ReadOnlySpan<Message<Vec>> heard)
            {
                var lastSent = own.Step / period * period;
                wrong += heard.ToArray().Count(message => message.Value[0] != -lastSent);
                return own.Next([own.X[0] + 1]);
            }

            var agent = choosing(
                new([0.0], node => node.Sample(Count)),
                (_, iterates) => iterates.Where(at => at.Step % period == 0).Select(at => -1 * at.X));
            var time = new VirtualTime();
            using var run = new Network(Enumerable.Repeat(agent, topology.Count), topology.Relayed(1)).Start(time);
            time.AdvanceTo(Ticks);
            var messages = Ticks / period * topology.Links.Count();
            LawAssert.Same(Vec.Repeat(Ticks, topology.Count), run.State, "the state");
            LawAssert.That(wrong == 0, $"{wrong} values were heard that were not the last one sent");
            LawAssert.That(run.MessagesSent == messages, $"{run.MessagesSent} messages were counted, and {messages} sent");
        }).WithCost(2);
    }

    private static IObservable<Iterate> SumOnTopic(Node node)
    {
        var topic = node.Topic("number");
        return topic.Hear(node.Sample((own, _) => own).Do(own => topic.Send(own.X)), SumWithoutGone);
    }

    private static Iterate SumWithoutGone(Iterate own, ReadOnlySpan<Message<Vec>> heard, ReadOnlySpan<bool> gone)
    {
        var sum = own.X[0];
        for (var peer = 0; peer < heard.Length; peer++)
        {
            sum += gone[peer] ? 0 : heard[peer].Value.Sum();
        }

        return own with { X = [sum] };
    }
}
