namespace Spsa.Rx.EndToEnd;

public class ProgramAgentTests : ClusterWorkspace
{
    private const string Scenario = """
        method = "tracking"
        steps = 600
        forget = 60
        shared = { x = 1, y = 1 }
        links = { topology = [["a", "b"], ["b", "c"], ["c", "a"], ["a", "c"]] }
        agent = [{ name = "a" }, { name = "b" }, { name = "c" }]
        """;

    [SkippableFact]
    public void Three_agents_that_measure_programs_reach_the_optimum_of_their_mean_although_one_is_killed()
    {
        Server();
        Write("s.toml", Scenario);
        Write("f.awk", "BEGIN { print \"\" >> name; printf \"loss: %.17g\\n\", ({x} - u)^2 + 2 * ({y} - v)^2 }");
        Variables["LC_ALL"] = "C";
        Child Agent(string name, int u, int v) => Start(
            "agent", "s.toml", "--name", name, "--nats", Url, "--tick", "25", "--json",
            "--template", "f.awk", "--read", @"loss: (?<loss>\S+)",
            "--", "awk", "-v", $"name={name}", "-v", $"u={u}", "-v", $"v={v}", "-f", "{dir}/f.awk");
        var (a, b, c) = (Agent("a", 0, 3), Agent("b", 9, 0), Agent("c", 3, 6));
        Until(() => Lines("b") > 150);
        b.Kill();
        b = Agent("b", 9, 0);
        var points = new[] { a, b, c }.Select(agent => agent.Json["x"]!);
        Assert.All(points, point => Assert.InRange(double.Hypot((double)point["x"]! - 4, (double)point["y"]! - 3), 0, 0.01));
        Assert.Contains("takes up its last value", b.Errors);
    }

    [SkippableFact]
    public void An_agent_needs_an_objective_or_a_program_that_works_and_workers_take_no_data()
    {
        Server();
        string[] agent = ["agent", Write("s.toml", Scenario), "--name", "a", "--nats", Url];
        Assert.Contains("'a' has no 'objective'", Spsa(agent).Ends(2).Errors);
        var failing = Spsa([.. agent, "--", "false"]).Ends(1);
        Assert.Contains("keeps failing. The last failure: The program ended with status 1", failing.Errors);
        var withData = Spsa("simulate", Example("fitting/fit.toml"), "--nats", Url, "--queue", "q").Ends(2);
        Assert.Contains("Run it without --nats", withData.Errors);
    }
}
