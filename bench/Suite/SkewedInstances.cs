using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>Bowls, one for each instance, whose sizes are log-normal with σ = 1.5 and whose best points differ.</summary>
internal static class SkewedInstances
{
    private const int Runs = 50;

    private static readonly Family[] Families =
    [
        new("alike", 20, 4, 300),
        new("alike, short", 20, 3, 100),
        new("alike, very noisy", 20, 4, 400) { Noise = 0.7 },
        new("apart, no noise", 20, 4, 300) { Apart = 0.25, Noise = 0 },
        new("apart", 20, 4, 300) { Apart = 0.25 },
        new("one hard, elsewhere", 10, 2, 300) { Hardest = 20 },
        new("added, not multiplied", 20, 4, 300) { Adds = true },
        new("too many to cover", 500, 4, 400),
        new("long", 20, 6, 4000) { Apart = 0.25, Noise = 0.5 },
    ];

    public static void Print()
    {
        Console.WriteLine($"\n{"skewed instances",-24} budget   gap left: median, mean   reported error   missed by 3 errors");
        foreach (var family in Families)
        {
            var runs = Enumerable.Range(1, Runs).AsParallel().AsOrdered().Select(family.Solve).ToList();
            var (gaps, error) = (runs.ConvertAll(run => run.Gap), runs.Select(run => run.Error).Median());
            var missed = runs.Count(run => run.Missed);
            Console.WriteLine(
                $"{family.Name,-24} {family.Budget,6} {gaps.Median(),18:P1} {gaps.Mean(),6:P1} "
                + $"{error,15:P0} {missed,14} of {Runs}");
        }
    }

    private sealed record Family(string Name, int Count, int Dimension, long Budget)
    {
        /// <summary>The σ of each value's log-normal noise.</summary>
        public double Noise { get; init; } = 0.2;

        /// <summary>The standard deviation of the instances' best points, in bounds of ±1.</summary>
        public double Apart { get; init; } = 0.05;

        /// <summary>If above 0, the first instance is this many times the others' size, and its best point opposite.</summary>
        public double Hardest { get; init; }

        /// <summary>Whether an instance's size is added to its bowl.</summary>
        public bool Adds { get; init; }

        public (double Gap, double Error, bool Missed) Solve(int run)
        {
            var random = new Seed(run).For(Name).ToRandom();
            var sizes = Vec.Generate(Count, i => Hardest == 0 ? LogNormal.Sample(random, 0, 1.5) : i == 0 ? Hardest : 1);
            var common = Vec.Generate(Dimension, _ => random.NextDouble() < 0.5 ? -0.4 : 0.4);
            Vec Centre(double size) => (size == Hardest ? -common : common).Map(x => Normal.Sample(random, x, Apart));
            var centres = sizes.Select(Centre).ToList();
            double Bowl(Vec x, int i) => 1 + (3 * (x - centres[i]).Dot(x - centres[i]));
            double Value(Vec x, int i, double noise) =>
                Adds ? (100 * sizes[i]) + (Bowl(x, i) * noise) : sizes[i] * Bowl(x, i) * noise;
            double Truth(Vec x) => Enumerable.Range(0, Count).Average(i => Value(x, i, noise: 1));

            var weights = Adds ? Vec.Repeat(1, Count) : sizes;
            var best = centres.Select((centre, i) => weights[i] * centre).Aggregate((sum, one) => sum + one) / weights.Sum();
            var start = Vec.Generate(Dimension, j => j % 2 == 0 ? -common[j] : 2 * common[j]);
            var names = sizes.Select((_, i) => $"case{i}").ToList();
            Observation Measure(Question question) => new(
                Value(question.X, names.IndexOf(question.Instance!), Math.Exp(Normal.Sample(random, -Noise * Noise / 2, Noise))));
            var answer = Optimize.Run(Goal.Minimize, Measure, start, new()
            {
                Budget = Budget,
                Seed = run,
                Instances = names,
                Parameters = [.. start.Select((_, j) => new Parameter($"x{j}") { Min = -1, Max = 1 })],
            });

            var truth = Truth(answer.X);
            var missed = !(Math.Abs(answer.Value - truth) <= (3 * answer.StandardError) + (1e-9 * truth));
            return ((truth - Truth(best)) / (Truth(start) - Truth(best)), answer.StandardError / truth, missed);
        }
    }
}
