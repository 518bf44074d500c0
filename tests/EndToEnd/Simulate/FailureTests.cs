namespace Spsa.Rx.EndToEnd;

public class FailureTests : Workspace
{
    // The third agent is cut off while its gradient is still large. Its objective does not concern the others.
    private const string CutOff = """
        method = "dspg-consensus"
        steps = 3000
        radius = 0.1
        gain = 0.01
        agent = [
            { variables = { u = 0 }, objective = "(u - 2)^2" },
            { variables = { v = 0 }, objective = "(v + 1)^2" },
            { name = "far", variables = { w = 20 }, objective = "w^2" },
        ]
        links.outage = [{ from = 4, isolate = ["far"] }]
        """;

    [Fact]
    public void A_silent_peers_gradient_is_warned_of_or_forgotten()
    {
        Assert.Contains("set 'forget'", Spsa("simulate", Write("s.toml", CutOff), "--out", "o").Ends(0).Errors);
        Assert.Contains("forget = 50", Read("o/report.html"));
        var run = Spsa("simulate", Write("s.toml", $"forget = 20\n{CutOff}"), "--json");
        Assert.Equal(2, (double)run.Json["cells"]![0]!["mean"]!["u"]!, 1e-6);
        Assert.Equal(-1, (double)run.Json["cells"]![0]!["mean"]!["v"]!, 1e-6);
        Assert.DoesNotContain("forget", run.Errors);
    }

    [Theory]
    [InlineData("dspg")]
    [InlineData("dspg-consensus")]
    [InlineData("kiefer-wolfowitz")]
    public void Failed_measurements_are_counted_and_a_run_of_nothing_else_has_diverged(string method)
    {
        var run = Spsa("simulate", "--json", Write("s.toml", $$"""
            method = "{{method}}"
            steps = 60
            radius = "if(n == 3, 9, 0.1)"
            gain = 0.1
            agent = [{ variables = { x = 1 } }]
            sweep.objective = ["x^2 + 0 * sqrt(5 - abs(x))", "sqrt(-1)"]
            """));
        var cells = run.Json["cells"]!;
        Assert.Equal((0, 1, 1), ((int)cells[0]!["diverged"]!, (double)cells[0]!["failed"]!, (int)cells[1]!["diverged"]!));
        Assert.Contains("each cost its agent one step", run.Errors);
    }
}
