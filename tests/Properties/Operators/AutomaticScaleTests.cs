namespace Spsa.Rx.Tests;

/// <summary>Automatic gains from a start of 0, with each variable and the objective in units from 10⁻⁶ to 10⁶.</summary>
public class AutomaticScaleTests
{
    private static readonly Channel BadLinks = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));
    private static readonly Vec Optimum = [2, 2, 2];

    private static readonly Dictionary<string, (Func<Vec, double> Loss, double Noise)> Problems = new()
    {
        ["a noisy bowl"] = (x => Square(x.Sum() - 6) + x.Sum(value => Square(value - 2)), 0.3),
        ["exponentials"] = (x => x.Sum(value => Math.Exp(value - 2) - value), 0),
        ["kinks"] = (x => x.Sum(value => Math.Abs(value - 2)), 0),
        ["two decimals"] = (x => Math.Round(100 + x.Sum(value => Square(value - 2)), 2), 0),
    };

    public static IEnumerable<object[]> Cases() =>
        from problem in Problems.Keys
        from method in (string[])["dspg", "consensus", "tracking", "gossip"]
        select new object[] { problem, method };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Agents_end_within_a_hundredth_of_the_optimum_in_any_units(string problem, string method) =>
        Assert.All(Enumerable.Range(1, 3), seed =>
        {
            var (loss, noise) = Problems[problem];
            var end = End(method, _ => loss, noise, seed);
            Assert.InRange((end - Optimum).Norm() / Optimum.Norm(), 0, 0.01);
        });

    [Theory]
    [InlineData("consensus")]
    [InlineData("tracking")]
    public void The_noise_of_an_agent_that_lacks_a_variable_does_not_move_it(string method) =>
        Assert.All(Enumerable.Range(1, 3), seed =>
        {
            var end = End(method, agent => x => Square(x[agent] - 2), noise: 0.1, seed);
            Assert.InRange((end - Optimum).Norm() / Optimum.Norm(), 0, 0.01);
        });

    [Theory]
    [InlineData(1000, 0, 0)]
    [InlineData(1000, 0, 1)]
    [InlineData(0, 1, 0)]
    public void Neither_noise_nor_rounding_hides_a_far_optimum(double noise, double step, double start) =>
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            Agent Of(int i)
            {
                var oracle = Oracle.From(x => Square(x[0] - 480 - (20 * i)));
                var noisy = noise > 0 ? oracle.WithNoise(Noise.Normal(noise), new Seed(1).For(seed).For(i)) : oracle;
                return Methods.Tracking(noisy, [start], Radius.Auto, Gain.Auto);
            }

            var links = step > 0 ? Channel.Quantize(step) : BadLinks;
            var end = new Network([Of(0), Of(1), Of(2)]) { Channel = links, Seed = seed }.Simulate(2000).Wait().X;
            Assert.All(end, x => Assert.InRange(x, 495, 505));
        });

    [Fact]
    public void Rounded_messages_do_not_hide_progress_from_a_gain_whose_radius_is_given()
    {
        var agent = Methods.Tracking(Oracle.From(x => Square(x[0] - 500)), [0], radius: 0.1, Gain.Auto);

        var end = new Network([agent, agent, agent]) { Channel = Channel.Quantize(1), Seed = 1 }.Simulate(5000).Wait().X;

        Assert.All(end, x => Assert.InRange(x, 495, 505));
    }

    [Fact]
    public void A_shallow_well_under_noise_is_not_left_for_the_plateau_about_it() => Assert.All(Enumerable.Range(1, 10), seed =>
    {
        var well = Oracle.From(x => -Math.Exp(-Square(x[0] - 2))).WithNoise(Noise.Normal(0.3), seed);
        Assert.InRange(Methods.Spsa(well, [1], Radius.Auto, Gain.Auto, seed).Take(5000).Wait().X[0], 1.7, 2.3);
    });

    [Fact]
    public void Without_a_curvature_a_run_that_has_converged_stays()
    {
        var run = Methods.RobbinsMonro((x, _) => x - [1, 2], [3, 5], Gain.Auto, seed: 1).Take(20_000).All();

        var arrived = run.FindIndex(at => (at.X - [1, 2]).IsWithin(1e-9));

        Assert.InRange(arrived, 0, 10_000);
        Assert.All(run[arrived..], at => Assert.True((at.X - [1, 2]).IsWithin(1e-9)));
    }

    private static double Square(double value) => value * value;

    private static Vec End(string method, Func<int, Func<Vec, double>> lossOf, double noise, int seed)
    {
        double Unit(int k) => Math.Pow(1e6, ((k + seed) % 3) - 1);
        Vec Natural(Vec x) => Vec.Generate(3, i => x[i] / Unit(i));
        Agent Of(int i)
        {
            var exact = Oracle.From(x => Unit(0) * lossOf(i)(Natural(x)));
            var oracle = noise > 0 ? exact.WithNoise(Noise.Normal(Unit(0) * noise), new Seed(1).For(seed).For(i)) : exact;
            return method switch
            {
                "dspg" => Methods.Dspg(oracle, [0], Radius.Auto, Gain.Auto),
                "consensus" => Methods.DspgConsensus(oracle, [0], Radius.Auto, Gain.Auto),
                "tracking" => Methods.Tracking(oracle, [0, 0, 0], Radius.Auto, Gain.Auto),
                _ => Methods.Gossip(oracle, [0, 0, 0], Radius.Auto, Gain.Auto),
            };
        }

        return Natural(new Network([Of(0), Of(1), Of(2)]) { Channel = BadLinks, Seed = seed }.Simulate(3000).Wait().X);
    }
}
