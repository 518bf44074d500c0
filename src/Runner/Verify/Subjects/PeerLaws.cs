using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>What the stages that listen to peers do beyond their methods' recursions.</summary>
internal static class PeerLaws
{
    private const string Definition = "its definition";

    /// <summary>Agent i keeps to the number i + 1, and agent 0 crashes. It counts until it has been silent long enough.</summary>
    /// <param name="stage">What an agent makes of the numbers.</param>
    /// <param name="expected">What it should make of those that count.</param>
    public static Law Forgets(Func<Node, IObservable<Iterate>> stage, Func<IEnumerable<double>, double> expected)
    {
        const int Crash = 5;
        var cases = Arbitraries.Counts(2, 6).With(Arbitraries.Counts(2, 40));
        return Law.Exact("a silent peer counts until it is forgotten", Definition, cases, one =>
        {
            var (count, patience) = one;
            var latest = default(Vec);
            var numbers = Enumerable.Range(1, count).Select(number => (double)number).ToList();
            Agent Keeping(double number) => new([number], node => stage(node)
                .Do(at => latest = node.Index == 1 ? at.X : latest)
                .Select(at => at.Next([number])));

            var agents = numbers.Select((number, i) => Keeping(number) with { Crash = i == 0 ? Crash : null });
            var time = new VirtualTime();
            using var run = new Network(agents) { ForgetAfter = patience }.Start(time);
            time.AdvanceTo(Crash + patience - 1);
            LawAssert.Same([expected(numbers)], latest, "just before it is forgotten, the result");
            time.AdvanceTo(Crash + patience + 1);
            LawAssert.Same([expected(numbers.Skip(1))], latest, "just after it is forgotten, the result");
        }).WithCost(2);
    }

    /// <summary>Gives the sum of the numbers, as <c>SumWithPeers</c> or a stage like it adds them up.</summary>
    public static IObservable<Iterate> Summed(Node node, Func<IObservable<Gradient>, IObservable<Gradient>> sum) =>
        sum(node.Views.Select(view => new Gradient(view, Vec.Repeat(node.Index + 1, view.X.Length))))
            .Select(g => g.At with { X = g.Value });

    /// <summary>No draw is used twice, whether by coordinates, peers, agents or updates.</summary>
    public static Law FreshNoise(Func<Vec, Noise, Agent> agent)
    {
        const int Ticks = 5;
        var cases = Generators.Topologies().With(Generators.Vectors()).With(Generators.Seeds());
        return Law.Exact("each number heard has noise of its own", "The chapter, 15.9", cases, one =>
        {
            var ((topology, start), seed) = one;
            var draws = new HashSet<double>();
            var noise = Noise.From(random => draws.Add(random.NextDouble()) ? 1 : 0);
            new Network(Enumerable.Repeat(agent(start, noise), topology.Count), topology) { Seed = seed }.Simulate(Ticks).Wait();
            var heard = Ticks * topology.Links.Count() * start.Length;
            LawAssert.That(draws.Count == heard, $"{heard} numbers were heard, with {draws.Count} different draws");
        }).WithCost(2);
    }

    /// <summary>
    /// All objectives share a minimiser, but one is far steeper. A gain that suits only an agent's own is too long for the sum.
    /// </summary>
    public static Law AllowsForSteepPeers(Func<IObservable<Gradient>, Node, Gain, IObservable<Gradient>> share)
    {
        var cases = Arbitraries.Counts(2, 4).With(Arbitraries.Reals(2, 6)).With(Generators.Seeds());
        return Law.Exact("an automatic gain allows for a steep peer", Definition, cases, one =>
        {
            var ((count, decades), seed) = one;
            var minimiser = Vec.Generate(count, i => 2 + seed.Uniform(i));
            Oracle Bowl(double steepness) => Oracle.From(x => steepness * (x - minimiser).Dot(x - minimiser));
            Agent Member(Oracle oracle) => new([1.0], node =>
            {
                var gradients = node.Views.Explore(oracle, Radius.Auto, Gain.Auto, Exploration.Pairs, node.Seed).Estimate();
                return share(gradients, node, Gain.Auto).SumWithPeers(node).Descend(Gain.Auto);
            });

            var agents = Enumerable.Range(0, count).Select(i => Member(Bowl(i == 0 ? Math.Pow(10, decades) : 1)));
            var error = (new Network(agents) { Seed = seed }.Simulate(300).Wait().X - minimiser).Norm();
            LawAssert.That(error < 1e-4, $"the agents end {error:G3} from the minimiser");
        }).WithCost(5);
    }
}
