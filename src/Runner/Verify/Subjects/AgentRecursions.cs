namespace Spsa.Rx.Runner;

/// <summary>One update of each built-in agent, in plain arithmetic.</summary>
internal static class AgentRecursions
{
    /// <summary>How the agents of a case explore.</summary>
    public static Exploration ExplorationOf(RecursionCase one) =>
        one.Below(2, "exploration") == 0 ? Exploration.Pairs : Exploration.ZigZag;

    /// <summary>The noise on the links of a case, which is a constant, or 0 for none.</summary>
    public static double LinkNoiseOf(RecursionCase one) => one.Below(3, "noise") / 4.0;

    /// <summary>xᵢ ← xᵢ − a·gᵢ, with g estimated at the view (Ramaswamy, 2019, equation 4).</summary>
    public static Vec Dspg(PlainAgent agent) => Descended(agent, agent.X, agent.PartFor(agent, Estimate(agent, agent.View)));

    /// <summary>xᵢ ← xᵢ − a·Σⱼgᵢʲ, over itself and the peers that it has heard (Ramaswamy, 2019, equations 18 and 19).</summary>
    public static Vec Consensus(PlainAgent agent)
    {
        var own = Estimate(agent, agent.View);
        agent.Say("gradient", own);
        var theirs =
            from peer in agent.Peers
            let heard = agent.Heard(peer, "gradient")
            where heard.Length > 0
            select peer.PartFor(agent, heard);
        return Descended(agent, agent.X, Sum(agent.PartFor(agent, own), theirs));
    }

    /// <summary>x ← x − a·Σ(x − xⱼ + noise), over the peers with news.</summary>
    public static Vec Averaging(PlainAgent agent)
    {
        var noise = Vec.Repeat(LinkNoiseOf(agent.Case), agent.X.Length);
        var news = agent.Peers.Select(agent.BlockOf).Where(block => block.IsNews);
        return Descended(agent, agent.X, Sum(0 * agent.X, news.Select(block => agent.X - block.Value + noise)));
    }

    /// <summary>x ← m − a·g(m), where m is the mean with the peers (Nedić and Ozdaglar, 2009).</summary>
    public static Vec Gossip(PlainAgent agent) => Descended(agent, Mixed(agent), Estimate(agent, Mixed(agent)));

    /// <summary>x ← m − a·z, where z is a push-sum share of the remembered gradients (Tian, Sun and Scutari, 2020).</summary>
    public static Vec Tracking(PlainAgent agent)
    {
        var mixed = Mixed(agent);
        var gradient = agent.Memory.GetValueOrDefault("gradient", 0 * mixed);
        if (!agent.Case.Fails(agent.N))
        {
            var (xi, variance, slope) = Probe(agent, mixed);
            gradient += (slope - gradient.Dot(xi)) / (variance * mixed.Length) * xi;
        }

        var sent = agent.Memory.GetValueOrDefault("sent", 0 * mixed);
        var received = agent.Peers.Select(peer => agent.Heard(peer, "sent")).Where(sum => sum.Length > 0);
        var share = Sum(gradient - (agent.Listeners * sent), received) / (agent.Listeners + 1);
        agent.Memory["gradient"] = gradient;
        agent.Memory["sent"] = sent + share;
        agent.Say("sent", sent + share);
        return Descended(agent, mixed, share);
    }

    private static Vec Descended(PlainAgent agent, Vec x, Vec g) => x - (agent.Case.A(agent.N) * g);

    private static Vec Sum(Vec first, IEnumerable<Vec> rest) => rest.Aggregate(first, (sum, term) => sum + term);

    private static Vec Mixed(PlainAgent agent) =>
        Sum(agent.X, agent.Peers.Select(peer => agent.BlockOf(peer).Value)) / (1 + agent.Peers.Count());

    private static Vec Estimate(PlainAgent agent, Vec x)
    {
        var (xi, variance, slope) = Probe(agent, x);
        return (agent.Case.Fails(agent.N) ? 0 : slope / variance) * xi;
    }

    private static (Vec Direction, double Variance, double Slope) Probe(PlainAgent agent, Vec x)
    {
        var c = agent.Case.C(agent.N);
        double ValueAlong(Vec direction) => RecursionCase.F(x + (c * direction), agent.Index);
        if (ExplorationOf(agent.Case) == Exploration.ZigZag)
        {
            var xi = MethodRecursions.ZigZag(agent.Seed, agent.N, x.Length);
            return (xi, 1.0 / 3, ValueAlong(xi) / c);
        }

        var signs = MethodRecursions.Signs(agent.Seed, agent.N, x.Length);
        return (signs, 1, (ValueAlong(signs) - ValueAlong(-signs)) / (2 * c));
    }
}
