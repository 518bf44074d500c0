using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Tests;

/// <summary><c>Optimize.Online</c>, judged by the cost of everything that it applies.</summary>
public class OnlineTests
{
    private static readonly OnlineOptions Quarter = new() { Reach = [0.25, 0.25] };

    private static IEnumerable<int> Seeds => Enumerable.Range(1, 5);

    [Fact]
    public void It_probes_more_gently_while_the_optimum_is_still() => Assert.All(Seeds, seed =>
    {
        Vec Optimum(int n) => [Math.Max(0, n - 3000) / 500.0, 0];
        var applied = Applied((x, n) => Bowl(x - Optimum(n)), 0.1, [0, 0], Quarter, seed, 5000);
        double Width(int from) => applied[from..(from + 1000)].Chunk(5).Average(round => Math.Abs(round[0][0] - round[1][0]));

        Assert.InRange(Width(2000), 0, Width(4000) / 2);
        Assert.InRange(Enumerable.Range(4000, 1000).Average(n => Bowl(applied[n] - Optimum(n))), 0, 0.1);
    });

    [Fact]
    public void Spikes_and_a_swinging_level_cost_little() => Assert.All(Seeds, seed =>
    {
        double Served(Func<int, double> added) =>
            Applied((x, n) => Bowl(x) + added(n), 0.1, [1, 1], Quarter, seed, 3000)[1000..].Average(Bowl);
        double Dirt(int n) => (20 * Math.Sin(n / 200.0)) + (new Seed(1).For(seed).Uniform(n) < 0.03 ? 1000 : 0);

        // Served from its start, the bowl would cost 2, and probes at the whole reach 0.125.
        Assert.InRange(Served(Dirt), 0, 0.02);
    });

    [Fact]
    public void Begun_again_from_its_last_setting_it_loses_little() => Assert.All(Seeds, seed =>
    {
        var first = Applied((x, _) => Bowl(x), 0.1, [2, -2], Quarter, seed, 2000);

        var again = Applied((x, _) => Bowl(x), 0.1, first[^3], Quarter, seed + 10, 500);

        Assert.InRange(again.Average(Bowl), 0, Bowl(Quarter.Reach) / 4);
    });

    [Fact]
    public void Whole_settings_and_bounds_end_mostly_at_their_best() => Assert.All(Seeds, seed =>
    {
        var options = new OnlineOptions
        {
            Reach = [2, 0.5],
            Parameters = [new("workers") { Type = ParameterType.Whole, Min = 1, Max = 64 }, new("share") { Min = 0, Max = 1 }],
        };

        var late = Applied((x, _) => (Math.Pow(x[0] - 12, 2) / 4) + x[1], 0.1, [2, 0.8], options, seed, 3000)[2000..];

        Assert.InRange(late.Average(x => x[0] == 12 ? 1 : 0), 0.7, 1);
        Assert.InRange(late.Average(x => x[1]), 0, 0.05);
    });

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void The_readings_units_make_no_difference(double unit)
    {
        var scale = Math.Pow(2, Math.Round(Math.Log2(unit)));

        var plain = Applied((x, _) => Bowl(x), 0.1, [1, 1], Quarter, 1, 200);
        var scaled = Applied((x, _) => scale * Bowl(x), scale * 0.1, [1, 1], Quarter, 1, 200);

        Assert.True((plain[^1] - scaled[^1]).IsWithin(1e-9));
    }

    [Fact]
    public void It_comes_back_after_an_outage_and_shrugs_off_chance_failures() => Assert.All(Seeds, seed =>
    {
        bool Fails(int n) => n is > 500 and < 1000 || new Seed(2).For(seed).Uniform(n) < 0.05;
        double Cost(Vec x, int n) => Fails(n) ? double.NaN : Bowl(x - [n < 750 ? 0 : 1, 0]);

        var applied = Applied(Cost, 0.05, [0, 0], Quarter, seed, 4000);

        Assert.InRange(applied[3000..].Average(x => Bowl(x - [1, 0])), 0, 0.02);
    });

    [Fact]
    public void From_a_start_that_fails_it_takes_the_side_that_works() => Assert.InRange(
        Applied((x, _) => x[0] > 0.9 ? double.NaN : Bowl(x), 0, [1, 1], Quarter, 1, 1500)[1000..].Average(Bowl), 0, 0.01);

    [Fact]
    public void Readings_that_never_change_leave_the_setting_alone() =>
        Assert.All(Applied((_, _) => 7, 0, [1, 2], Quarter, 1, 500).Chunk(5), round => Assert.Equal([1, 2], round[2]));

    [Fact]
    public void Bad_options_are_all_named_before_anything_is_applied()
    {
        var options = new OnlineOptions
        {
            Reach = [0, 0.5, 1],
            Parameters = [new("a"), new("b") { Type = ParameterType.Whole }, Parameter.Choice("c", "x", "y", "z")],
        };
        IObservable<Iterate> Begin(OnlineOptions given) =>
            Optimize.Online(Goal.Minimize, _ => Observable.Never<double>(), [0, 0, 0], given);

        var message = Assert.Throws<ArgumentException>(() => Begin(options)).Message;

        string[] complaints = ["'a' has the reach 0", "'b' moves in steps", "'c' is a choice"];
        Assert.All(complaints, one => Assert.Contains(one, message));
        Assert.Contains("Reach 0", Assert.Throws<ArgumentException>(() => Begin(new())).Message);
    }

    private static double Bowl(Vec x) => x.Dot(x);

    private static List<Vec> Applied(
        Func<Vec, int, double> cost, double noise, Vec start, OnlineOptions options, int seed, int readings)
    {
        var (random, applied) = (new Random(seed), new List<Vec>());
        IObservable<double> Read(Vec x)
        {
            applied.Add(x);
            return Observable.Return(cost(x, applied.Count) + (noise * Normal.Sample(random, 0, 1)));
        }

        Optimize.Online(Goal.Minimize, Read, start, options with { Seed = seed }).Take(readings / 5).Wait();
        return applied;
    }
}
