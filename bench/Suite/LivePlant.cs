using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Suite;

/// <summary>A system that serves whatever setting is applied, with a cost above its least that is to be kept low.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Reach">Each setting's reach.</param>
/// <param name="Optimum">The best setting at each reading.</param>
/// <param name="Excess">The cost of a setting that lies so far from the best.</param>
/// <param name="Noise">The standard deviation of a reading.</param>
internal sealed record LivePlant(string Name, Vec Reach, Func<int, Vec> Optimum, Func<Vec, double> Excess, double Noise)
{
    public const int Readings = 6000;

    /// <summary>Where the start lies from the first optimum.</summary>
    public Vec Offset { get; init; } = 6 * Reach;

    /// <summary>The share of the setting before that is still in effect during a reading.</summary>
    public double Lag { get; init; }

    /// <summary>The chance that a reading is thirty times its noise too high.</summary>
    public double Spikes { get; init; }

    /// <summary>How far the level swings in a day of 1,500 readings, in units of the noise.</summary>
    public double Swing { get; init; }

    public Vec Start => Optimum(0) + Offset;

    public static IReadOnlyList<LivePlant> All { get; } =
    [
        new("still, 1", [0.5], _ => [3], Bowl(2), 0.5),
        new("still, 8, spikes", Reaches(8), _ => Vec.Repeat(2, 8), Bowl(4), 0.3) { Spikes = 0.03, Swing = 10 },
        new("drifting, 3, lag", Reaches(3), Circling(3, 2, 3000), Bowl(3), 0.3) { Lag = 0.3 },
        new("drifting, 2, faint", Reaches(2), Circling(2, 2, 6000), Bowl(1), 1) { Swing = 20 },
        new("drifting, 20", Reaches(20), Circling(20, 1, 12_000), Bowl(2), 0.1) { Offset = 2 * Reaches(20) },
        new("jumping, 4, spikes", Reaches(4), Jumping(4, 1.5, 1500), Bowl(3), 0.5) { Spikes = 0.02, Lag = 0.2 },
        new("jumping, 2, lopsided", Reaches(2), Jumping(2, 1, 1000), Lopsided, 0.1) { Swing = 50 },
        new("drifting, 5, valley", Reaches(5), Circling(5, 1, 4000), Valley, 0.2) { Lag = 0.2, Spikes = 0.01 },
        new("jumping, 10, quiet", Reaches(10), Jumping(10, 1, 2000), Valley, 0.02) { Swing = 100, Spikes = 0.05 },
        new("drifting, 1, kink", [0.2], n => [n / 1000.0], off => 3 * Math.Abs(off[0]), 0.3) { Lag = 0.4 },
        new("drifting, 4, plateau", Reaches(4), Circling(4, 1, 5000), off => 10 * Math.Log(1 + off.Dot(off)), 1),
        new("jumping, 6, unequal", Reaches(6), Jumping(6, 2, 2500), Unequal, 0.4) { Lag = 0.3, Swing = 5 },
    ];

    /// <summary>The same plant with a still optimum, begun there.</summary>
    public LivePlant AtRest => this with { Optimum = _ => Optimum(0), Offset = 0 * Offset };

    /// <summary>
    /// The mean excess that is served under a controller, which gets a function that applies a setting and reads.
    /// </summary>
    public double Served(Action<Func<Vec, double>> control, int seed)
    {
        var random = new Random(seed);
        var inEffect = Start;
        var (count, total) = (0, 0.0);
        control(x =>
        {
            inEffect = x.AddScaled(Lag, inEffect - x);
            var excess = Excess(inEffect - Optimum(count));
            total += count++ < Readings ? excess : 0;
            var level = 100 + (Swing * Math.Sin(2 * Math.PI * count / 1500));
            var spike = random.NextDouble() < Spikes ? 30 : 0;
            return excess + (Noise * (level + spike + Normal.Sample(random, 0, 1)));
        });
        return total / Readings;
    }

    private static Vec Reaches(int d) => Vec.Repeat(0.25, d);

    // The curvatures run from half the scale to one and a half times it.
    private static Func<Vec, double> Bowl(double scale) =>
        off => scale * off.Select((x, i) => (0.5 + (i % 3 / 2.0)) * x * x).Sum();

    private static double Unequal(Vec off) => off.Select((x, i) => Math.Pow(2, i - 1) * x * x).Sum();

    private static double Lopsided(Vec off) => off.Sum(x => Math.Exp(2 * x) - (2 * x) - 1);

    private static double Valley(Vec off) => off.Dot(off) + (2 * Math.Pow(off.Sum(), 2));

    private static Func<int, Vec> Circling(int d, double radius, double period) =>
        n => Vec.Generate(d, i => radius * Math.Sin((2 * Math.PI * n / period) + (2 * i)));

    private static Func<int, Vec> Jumping(int d, double size, int every) =>
        n => Vec.Generate(d, i => size * ((2 * new Seed(1).For(n / every).Uniform(i)) - 1));
}
