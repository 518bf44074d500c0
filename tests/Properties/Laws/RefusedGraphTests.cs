namespace Spsa.Rx.Tests;

/// <summary>A method may refuse the graphs outside its conditions, and is then tried on others.</summary>
public class RefusedGraphTests
{
    [Fact]
    public void Tracking_which_refuses_relays_is_free_of_the_wiring_order() =>
        Assert.Null(Counterexample((f, start, gain) => Methods.Tracking(f, start, 0.5, gain)));

    [Fact]
    public void An_agent_that_refuses_one_way_links_and_solitude_follows_its_recursion()
    {
        static void Insist(Node node)
        {
            ArgumentOutOfRangeException.ThrowIfZero(node.Peers.Count);
            Assert.All(node.Peers.Select(node.BlockIn).ToList(), block => Assert.Equal(1, block.Length));
        }

        var law = NetworkLaws.Synchronous(
            AveragingAfter(Insist), (_, view, own, _, gain, _) => view[own] + (gain * view.Sum(x => x - view[own])));
        Assert.Null(law.Check(cases: 30).Counterexample);
    }

    [Fact]
    public void A_fault_is_still_found_in_a_method_that_refuses_most_graphs()
    {
        static void Insist(Node node) => ArgumentOutOfRangeException.ThrowIfLessThan(node.Peers.Count, 2);
        var law = NetworkLaws.Synchronous(AveragingAfter(Insist), (_, view, own, _, _, _) => view[own]);
        Assert.Contains("the state at tick 1", law.Check(cases: 1).Counterexample);
    }

    [Fact]
    public void A_slip_while_the_pipeline_is_built_is_no_refusal()
    {
        Assert.Contains("it threw", Counterexample(AveragingAfter(node => _ = node.Peers[0])));
        Assert.Contains("it threw", Counterexample(AveragingAfter(node => _ = node.Peers.Max())));
        Assert.Contains("it threw", Counterexample(AveragingAfter(node => _ = 1 / node.Peers.Count)));
    }

    [Fact]
    public void An_exception_during_the_run_is_no_refusal()
    {
        static Iterate Step(Node node, Iterate own) =>
            node.Peers.Count > 0 ? own.Next(own.X) : throw new NotSupportedException("Alone.");
        AgentMaker agent = (_, start, _) => new(start, node => node.Sample((own, _) => Step(node, own)));
        Assert.Contains("it threw", Counterexample(agent));
    }

    private static string? Counterexample(AgentMaker agent) =>
        NetworkLaws.OrderIsIrrelevant(agent).Check(cases: 30).Counterexample;

    private static AgentMaker AveragingAfter(Action<Node> check) => (_, start, gain) => new(start, node =>
    {
        check(node);
        return node.Disagreement().Descend(gain);
    });
}
