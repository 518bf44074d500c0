using System.Reactive.Linq;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>The Elo that tuning by single games leaves on a bowl: the default, against fishtest's update rule.</summary>
internal static class EngineMatches
{
    private const int Duels = 20_000;
    private const int Seeds = 21;
    private const int Range = 200;

    // Half the games of equal engines are drawn.
    private const double DrawElo = 191;

    // The exponents of the gain and of the radius (Spall, 1998).
    private const double Alpha = 0.602;
    private const double Gamma = 0.101;

    public static void Print()
    {
        Console.WriteLine($"\nThe mean Elo left after {Duels} games");
        foreach (var (d, elo) in ((int, double)[])[(8, 20), (8, 80), (60, 60), (60, 200)])
        {
            double Mean(Func<Bowl, int, Vec> tune) => MeanLeft(d, elo, tune);
            var grid = (from share in (int[])[20, 10, 5]
                        from rate in (double[])[0.0005, 0.001, 0.002, 0.005, 0.01, 0.02]
                        select (share, rate, Left: Mean((bowl, seed) => Fishtest(bowl, seed, Range / share, rate)))).ToList();
            var usual = grid.Single(one => one is (20, 0.002, _));
            var best = grid.MinBy(one => one.Left);
            Console.WriteLine(
                $"  {d} parameters, {elo} Elo at the start: Spsa.Rx {Mean(Default):F2}, usual {usual.Left:F2}, "
                + $"best {best.Left:F2} (c_end 1/{best.share}, r_end {best.rate})");
        }
    }

    private static double MeanLeft(int d, double elo, Func<Bowl, int, Vec> tune)
    {
        double Left(int seed)
        {
            var bowl = new Bowl(d, elo, seed);
            return bowl.Lost(tune(bowl, seed));
        }

        return Enumerable.Range(1, Seeds).AsParallel().Select(Left).Mean();
    }

    private static Vec Default(Bowl bowl, int seed)
    {
        var parameters = FieldProblem.Box(bowl.Start.Length, 0, Range, ParameterType.Whole);
        return Optimize.MaximizeByDuels(bowl.Play, bowl.Start, new() { Budget = Duels, Seed = seed, Parameters = parameters }).X;
    }

    // θ ← θ + (aₙ/cₙ)·(wins − losses)·Δ, where an iteration is a pair of games. Over N iterations, with A = N/10,
    //   cₙ = cEnd·(N/n)^γ   and   aₙ = rEnd·cEnd²·((N + A)/(n + A))^α.
    private static Vec Fishtest(Bowl bowl, int seed, double cEnd, double rEnd)
    {
        const int Steps = Duels / 2;
        var box = new Box(Vec.Repeat(0, bowl.Start.Length), Vec.Repeat(Range, bowl.Start.Length));
        Vec Rounded(Vec x, Seed draws) => box.Nearest(Vec.Generate(x.Length, i => Math.Floor(x[i] + draws.Uniform(i))));
        double Pair(Vec plus, Vec minus, Seed draws)
        {
            var dither = draws.For("dither");
            return Enumerable.Range(0, 2).Sum(game => bowl.Play(Rounded(plus, dither), Rounded(minus, dither), draws.For(game)));
        }

        // The estimate divides by 2cₙ, so the gain is 2aₙ.
        var lastGain = 2 * rEnd * cEnd * cEnd;
        var gain = Gain.Power(lastGain * Math.Pow(1.1 * Steps, Alpha), Alpha, Steps / 10);
        var radius = Gain.Power(cEnd * Math.Pow(Steps, Gamma), Gamma);
        return Loop.From(bowl.Start, iterates => iterates
                .Perturb(Perturbation.Bernoulli(seed))
                .ProbeBothSides(radius)
                .MeasureDuels(Pair, seed)
                .Estimate()
                .Ascend(gain)
                .Project(box.Nearest))
            .Take(Steps).Wait().X.Map(Math.Round);
    }

    // The start is mid-range.
    // Each optimum lies within a quarter of the range from it, and the weights differ by up to nine times.
    private sealed class Bowl
    {
        private readonly Vec best;
        private readonly Vec weights;

        public Bowl(int d, double elo, Seed seed)
        {
            Start = Vec.Repeat(Range / 2, d);
            best = Vec.Generate(d, i => Math.Round(Range * (0.25 + (0.5 * seed.For("best").Uniform(i)))));
            weights = Vec.Generate(d, i => Math.Pow(9, seed.For("weights").Uniform(i)));
            weights *= elo / Lost(Start);
        }

        public Vec Start { get; }

        /// <summary>Σ weightᵢ·(xᵢ − bestᵢ)², in Elo.</summary>
        public double Lost(Vec x) => x.Map(best, (value, wanted) => (value - wanted) * (value - wanted)).Dot(weights);

        public double Play(Vec first, Vec second, Seed seed)
        {
            static double Wins(double lead) => 1 / (1 + Math.Pow(10, (DrawElo - lead) / 400));

            // With draws, a lead in this model's units is worth 3/4 of an Elo point.
            var lead = (Lost(second) - Lost(first)) * 4 / 3;
            var luck = seed.Uniform(0);
            if (luck < Wins(lead))
            {
                return 1;
            }

            return luck > 1 - Wins(-lead) ? -1 : 0;
        }
    }
}
