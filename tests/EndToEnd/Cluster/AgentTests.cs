using System.Text.Json.Nodes;
using Spsa.Rx.Nats;

namespace Spsa.Rx.EndToEnd;

public class AgentTests : ClusterWorkspace
{
    // A chain: each follows the one before, so an agent reaches 5 only if all before it are heard. The head is the slowest.
    private const string Chain = """
        method = "dspg"
        steps = 2500
        radius = 0.1
        gain = 0.05
        links = { delivery = 0.7, delay = { kind = "geometric", mean = 2 } }
        agent = [
          { name = "a", variables = { w = 0 }, objective = "(w - 5)^2", gain = 0.002 },
          { name = "b.*", variables = { x = 0 }, objective = "(x - w)^2" },
          { name = "c >", variables = { y = 0 }, objective = "(y - x)^2" },
          { name = "d", variables = { z = 0 }, objective = "(z - y)^2" },
        ]
        """;

    [SkippableFact]
    public async Task Four_agents_converge_although_one_is_killed_one_is_frozen_and_the_server_is_restarted()
    {
        var server = Server();
        Write("s.toml", Chain);
        Child Agent(string name) => Start("agent", "s.toml", "--name", name, "--nats", Url, "--tick", "8", "--json");
        var (d, c, b, a) = (Agent("d"), Agent("c >"), Agent("b.*"), Agent("a"));
        await Heard(agent: 3, value => value > 1);
        b.Kill();
        b = Agent("b.*");
        c.Signal("STOP");
        await Heard(agent: 1, value => value > 2);
        server.Kill();
        Until(() => b.Errors.Contains("is away"));
        Server();
        c.Signal("CONT");

        // Left alone the head ends within 5·0.996²⁵⁰⁰ = 2e-4. Each follower stops up to a few seconds before it does.
        Assert.All([a, b, c, d], agent => Assert.Equal(5, OnlyVariable(agent), 0.05));
        Assert.All([a, b, c, d], agent => Assert.Equal((2500, 0), ((int)agent.Json["steps"]!, (int)agent.Json["dropped"]!)));
        Assert.Contains("takes up its last value", b.Errors);
        Assert.Contains("The server is back", d.Errors);
    }

    [SkippableFact]
    public async Task An_agent_resumes_until_it_has_finished_and_a_late_peer_gets_its_last_value()
    {
        Server();
        await using var connection = Connect();
        var network = new Network([
            new([0], node => node.Sample((own, _) => own.Next([own.X[0] + 1]))),
            new([-1], node => node.Sample((own, heard) => own.Next(heard[0].Value)))]);
        async Task<double> Life(string run, int index, bool finish)
        {
            await using var agent = await NatsAgent.JoinAsync(connection, run, network, index);
            var time = new WallTime(TimeSpan.FromMilliseconds(1));
            using var running = agent.Start(time);
            time.AdvanceTo(10);
            await (finish ? agent.FinishAsync() : Task.CompletedTask);
            await agent.DisposeAsync();
            await Task.Delay(200);
            return running.State[index];
        }

        Assert.Equal(10, await Life("r.1", 0, finish: false));
        Assert.Equal(0, await Life("r.*", 1, finish: true));
        Assert.Equal(20, await Life("r.1", 0, finish: true));
        Assert.Equal(20, await Life("r.1", 1, finish: true));
        Assert.Equal(10, await Life("r.1", 0, finish: true));
    }

    [SkippableFact]
    public async Task Bad_messages_are_counted_and_dropped_and_a_restarted_peer_is_heard_at_once()
    {
        Server();
        await using var connection = Connect();
        var network = new Network([
            new([0], node => node.Views),
            new([-1], node => node.Sample((own, heard) => own.Next(heard[0].Value)))]);
        await using var agent = await NatsAgent.JoinAsync(connection, "r", network, 1);
        var time = new WallTime(TimeSpan.FromMilliseconds(1));
        using var run = agent.Start(time);
        static string News(string value, int life = 1, int tick = 2000, int version = 1, string run = "r") =>
            $$$"""{"version":{{{version}}},"run":"{{{run}}}","body":{"life":{{{life}}},"tick":{{{tick}}},"value":{{{value}}}}}""";
        async Task<double> After(string message)
        {
            var before = agent.Dropped + agent.Received;
            await connection.PingAsync();
            await connection.PublishAsync("spsa.agents.r.0.x.0", message);
            Until(() => agent.Dropped + agent.Received > before);
            time.AdvanceTo(time.Tick + 50);
            return run.State[1];
        }

        time.AdvanceTo(200);
        Assert.Equal(7, await After(News("[7]", tick: 1000)));
        string[] bad =
        [
            "", "{", "null", News("null"), News("[1,2]"), News("[1e999]"), News("[\"NaN\"]"),
            News("[1]", version: 2), News("[1]", run: "other"), News("[1]") + new string(' ', 1_000_000),
        ];
        foreach (var message in bad)
        {
            Assert.Equal(7, await After(message));
        }

        Assert.Equal(bad.Length, agent.Dropped);
        Assert.Equal(7, await After(News("[8]", tick: 999)));
        Assert.Equal(9, await After(News("[9]", life: 2, tick: 1)));
    }

    [SkippableTheory]
    [InlineData(
        "dspg-consensus", "objective = '(x - 1)^2 + (y - 2)^2 + (z - 3)^2'\nlinks = { topology = 'star', hops = 2 }", 1, 2, 3)]
    [InlineData("averaging", "", 4, 4, 4)]
    public void Consensus_with_a_relay_and_averaging_run_apart_too(string method, string more, double x, double y, double z)
    {
        Server();

        // An averaging agent that cannot move pins the value on which all must agree.
        var pin = more == "" ? ", bounds = { z = [4, 4] }" : "";
        Write("s.toml", $$"""
            method = "{{method}}"
            steps = 1500
            radius = 0.1
            gain = 0.03
            {{more}}
            agent = [{ variables = { x = 0 } }, { variables = { y = 0 } }, { variables = { z = 4 }{{pin}} }]
            """);
        Child Agent(int number) => Start("agent", "s.toml", "--name", $"agent{number}", "--nats", Url, "--tick", "4", "--json");
        Child[] agents = [Agent(1), Agent(2), Agent(3)];
        Assert.All(agents.Zip([x, y, z]), one => Assert.Equal(one.Item2, OnlyVariable(one.Item1), 0.01));
        Assert.All(agents, agent => Assert.True((int)agent.Json["received"]! > 0 && (int)agent.Json["dropped"]! == 0));
    }

    private static double OnlyVariable(Child agent) => (double)agent.Json["x"]!.AsObject().Single().Value!;

    private async Task Heard(int agent, Func<double, bool> enough)
    {
        await using var connection = Connect();
        using var patience = new CancellationTokenSource(Child.Patience);
        await connection.SubscribeAsync<string>($"spsa.agents.*.{agent}.x.{agent}", cancellationToken: patience.Token)
            .FirstAsync(message => enough((double)JsonNode.Parse(message.Data!)!["body"]!["value"]![0]!));
    }
}
