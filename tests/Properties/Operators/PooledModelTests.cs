namespace Spsa.Rx.Tests;

/// <summary><c>Methods.Newton</c> on one-way links that lose half their messages and delay the rest.</summary>
public class PooledModelTests
{
    private static readonly Dictionary<string, (Vec Start, Vec Best, Func<Vec, double>[] Objectives)> Problems = new()
    {
        ["a curved valley"] = ([-1.2, 1], [1, 1], [x => 100 * Square(x[1] - Square(x[0])), x => Square(1 - x[0]), _ => 0]),
        ["a variable that matters only later"] = (
            [0, 0], [1, 2], [x => Square((x[0] * x[1]) - 2) + Square(x[0] - 1), x => Square((x[0] * x[1]) - 2)]),
        ["a concave agent"] = ([5], [2.75], [x => -Square(x[0]), x => 3 * Square(x[0] - 2), x => x[0]]),
        ["a start on a peak"] = ([0], [2], [x => Square(Square(x[0]) - 4), x => Square(Square(x[0]) - 4)]),
        ["a steep wall"] = ([15], [1], [x => Math.Exp(x[0]), x => Math.Exp(2 - x[0])]),
        ["failures below zero"] = ([10], [0.02], [x => x[0], x => -0.02 * Math.Log(x[0])]),
        ["units that differ by 1e12"] = (
            [0, 0], [3e-6, 3e6], [x => 1e-6 * Square((1e6 * x[0]) - 3), x => 1e-6 * Square((x[1] / 1e6) - (1e6 * x[0]))]),
    };

    public static IEnumerable<object[]> Names => Problems.Keys.Select(name => new object[] { name });

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_agent_reaches_the_minimiser(string name)
    {
        var (start, best, objectives) = Problems[name];
        foreach (var end in Ends(objectives.Select(f => Methods.Newton(Oracle.From(f), start)), 3000))
        {
            Runs.AssertNear(Vec.Repeat(1, best.Length), end.Map(best, (x, right) => x / right), 1e-5);
        }
    }

    [Fact]
    public void Where_the_sum_is_flat_agents_agree_and_a_variable_that_all_lack_stays()
    {
        static Oracle Trough(int sum) => Oracle.From(x => Square(x[0] + x[1] - sum));
        var ends = Ends(Enumerable.Range(2, 3).Select(sum => Methods.Newton(Trough(sum), [0, 0, 7])), 500);
        Assert.All(ends, end => Runs.AssertNear([3, 7], [end[0] + end[1], end[2]], 1e-6));
        Assert.All(ends, end => Runs.AssertNear(ends[0], end, 1e-3));
    }

    [Fact]
    public void The_minimum_is_found_on_a_bound_beyond_which_an_objective_fails()
    {
        Func<Vec, double>[] objectives = [x => Math.Pow(x[0], 1.5) + Square(x[0] + x[1] - 1), x => (3 * x[0]) + Square(x[1] - 3)];
        var box = new Box([0, -9], [9, 9]);
        var ends = Ends(objectives.Select(f => Methods.Newton(Oracle.From(f), [1, 0], box)), 1000);
        Assert.All(ends, end => Runs.AssertNear([0, 2], end, 1e-5));
    }

    [Fact]
    public void One_failure_in_five_costs_no_accuracy()
    {
        Oracle Flaky(int i) => Bowl(i).WithNoise(Noise.From(random => random.NextDouble() < 0.2 ? double.NaN : 0), i);
        var ends = Ends(Enumerable.Range(0, 3).Select(i => Methods.Newton(Flaky(i), [0, 0])), 500);
        Assert.All(ends, end => Runs.AssertNear([1, 1], end, 1e-6));
    }

    [Theory]
    [InlineData(null, 300, 1.5)]
    [InlineData(300, null, 2)]
    [InlineData(600, 300, 2)]
    public void The_agents_that_are_live_are_fitted(int? join, int? crash, double best)
    {
        var agents = Enumerable.Range(0, 5).Select(i => Methods.Newton(Bowl(i), [0, 0])).ToArray();
        agents[4] = agents[4] with { Join = join, Crash = crash };
        var network = new Network(agents, Topology.Ring(5)) { Channel = Channel.Erasure(0.5), ForgetAfter = 50 };
        Runs.AssertNear([best, best], network.Simulate(1500).Wait().X[..2], 1e-6);
    }

    [Fact]
    public void Noise_is_averaged_away_from_a_start_that_it_hides()
    {
        double End(int seed)
        {
            Oracle Noisy(int i) => Oracle.From(x => Square(x[0] - 290 - (20 * i))).WithNoise(Noise.Normal(1000), (2 * seed) + i);
            return Ends(Enumerable.Range(0, 2).Select(i => Methods.Newton(Noisy(i), [0])), 1000, seed)[0][0];
        }

        double[] ends = [.. Enumerable.Range(0, 10).Select(End)];
        Runs.AssertMean(300, ends);
        Assert.All(ends, end => Assert.InRange(end, 297, 303));
    }

    [Fact]
    public void Too_many_variables_are_refused()
    {
        var start = Vec.Repeat(0, QuadraticModel.MostVariables + 1);
        var error = Assert.Throws<ArgumentOutOfRangeException>(() => Methods.Newton(Runs.Sphere, start));
        Assert.Contains("at most 100 variables for a quadratic model, but has 101", error.Message);
    }

    private static double Square(double value) => value * value;

    private static Oracle Bowl(int i) => Oracle.From(x => Square(x[0] - i) + Square(x[1] - x[0]));

    private static Vec[] Ends(IEnumerable<Agent> agents, int ticks, int seed = 1)
    {
        Agent[] all = [.. agents];
        var cycle = Topology.Directed(all.Length, all.Select((_, i) => new Link(i, (i + 1) % all.Length)));
        var channel = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));
        var state = new Network(all, cycle) { Channel = channel, Seed = seed }.Simulate(ticks).Wait().X;
        var d = all[0].Start.Length;
        return [.. all.Select((_, i) => state.Slice(i * d, d))];
    }
}
