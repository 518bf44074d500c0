using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>Problems whose cheapest point is known, and mostly lies on a limit that can only be measured with noise.</summary>
internal static class NoisyLimits
{
    private const int Runs = 50;

    private static readonly Limited Can = new("can", 150, [3, 5], [(1, 20), (1, 40)], Best: 553.581,
        Cost: x => 2 * Math.PI * x[0] * (x[0] + x[1]),
        Outputs: x => [Math.PI * x[0] * x[0] * x[1]],
        [Requirement.AtLeast("volume", 1000)],
        Noisy: (volume, random) => volume * Normal.Sample(random, 1, 0.05));

    private static readonly Limited Codec = new("codec", 200, [90, 0.8, 0.2], [(0, 100), (0, 1), (0, 1)], 100 * Math.Exp(1.8),
        x => 100 * Math.Exp(0.03 * x[0]) * (1 + Math.Pow(x[1] - 0.3, 2)),
        x => [25 + (0.2 * x[0]) - (8 * Math.Pow(x[2] - 0.6, 2))],
        [Requirement.AtLeast("psnr", 37)],
        Added(0.4));

    private static readonly Limited Errors = new("1% errors in 2,000", 200, [1, 1], [(0.1, 20), (0.1, 20)], 4 * Math.Log(20),
        x => x[0] + (4 * x[1]),
        x => [0.2 * Math.Exp(-Math.Sqrt(x[0] * x[1]))],
        [Requirement.AtMost("errors", 0.01)],
        (rate, random) => Binomial.Sample(random, rate, 2000) / 2000.0);

    private static readonly Limited[] Problems =
    [
        Can,
        Can with { Name = "can, no noise", Noisy = (volume, _) => volume },
        Can with { Name = "can, 8 jobs", Overlap = 18 },
        Can with
        {
            Name = "can, pass or fail", Outputs = x => [Can.Outputs(x)[0] >= 1000 ? 1 : 0], Noisy = (passed, _) => passed,
            Requirements = [Requirement.AtLeast("passed", 1)],
        },
        Can with
        {
            Name = "can, nothing spilt", Outputs = x => [Math.Max(0, 1000 - Can.Outputs(x)[0])], Noisy = (spilt, _) => spilt,
            Requirements = [Requirement.AtMost("spilt", 0)], CostNoise = 0.02,
        },
        Codec,
        Codec with { Name = "codec, whole quality", Whole = 1, Requirements = [Requirement.AtLeast("psnr", 36.85)] },
        Errors,
        Errors with
        {
            Name = "one failure in five", Budget = 3000, Best = 4 * Math.Log(5),
            Outputs = x => [Math.Exp(-Math.Sqrt(x[0] * x[1]))], Requirements = [Requirement.AtMost("failed", 0.2)],
            Noisy = (rate, random) => Bernoulli.Sample(random, rate),
        },
        new("two limits", 200, [1, 1], [(0, 20), (0, 20)], 24, x => (2 * x[0]) + (3 * x[1]),
            x => [x[0] + x[1], x[0] + (3 * x[1])],
            [Requirement.AtLeast("a", 10), Requirement.AtLeast("b", 18)], Added(0.3)) { CostNoise = 0.03 },
        new("ball", 300, [0, 0, 0, 0], [], 6, x => 10 + x.Sum(), x => [x.Dot(x)], [Requirement.AtMost("norm", 4)], Added(0.2))
        {
            CostNoise = 0.02,
        },
        new("slack limit", 150, [6, 6], [(-10, 10), (-10, 10)], 10, x => 10 + Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 2, 2),
            x => [x[0] + x[1]], [Requirement.AtMost("sum", 5)], Added(0.5)) { CostNoise = 0.02 },
        new("latency near saturation", 200, [30, 30], [(1, 60), (1, 60)], 30 + 9, x => x[0] + (4 * x[1]),
            x => [(1 / Math.Max(x[0] - 10, 0.01)) + (1 / Math.Max(x[1] - 5, 0.01))], [Requirement.AtMost("latency", 1)],
            (latency, random) => latency * LogNormal.Sample(random, -0.02, 0.2)),
        Errors with
        {
            Name = "one error in a million", Best = 4 * Math.Log(0.2e6), Bounds = [(0.1, 50), (0.1, 50)],
            Requirements = [Requirement.AtMost("errors", 1e-6)], Noisy = (rate, random) => rate * Normal.Sample(random, 1, 0.2),
        },
        new("accuracy", 200, [1, 1], [(0.1, 100), (0.1, 100)], 40, x => x[0] + (4 * x[1]),
            x => [1 - (0.5 / Math.Sqrt(x[0] * x[1]))], [Requirement.AtLeast("accuracy", 0.95)], Added(0.003)),
        new("three codecs", 150, [0, 1], [(0, 2), (0.1, 10)], 2.5, x => 3 + (1 / x[1]) - x[0],
            x => [x[1] * (x[0] + 1)], [Requirement.AtMost("time", 2)], Added(0.05)) { Labels = true },
        Queues(5, 300),
        Queues(10, 600),
        Queues(5, 5000),
        Queues(60, 20_000),
        new("ball in 50 dimensions", 10_000, Vec.Repeat(0, 50), [], 100 - 50, x => 100 + x.Sum(), x => [x.Dot(x)],
            [Requirement.AtMost("norm", 50)], Added(0.5)) { CostNoise = 0.002 },
        Can with { Name = "can, infeasible", Best = double.NaN, Requirements = [Requirement.AtLeast("volume", 70_000)] },
    ];

    public static void Print()
    {
        Console.WriteLine($"\n{"noisy limits",-24} budget   cost above best: median, worst   broken by 3 errors   infeasible");
        foreach (var problem in Problems)
        {
            var answers = Enumerable.Range(1, Runs).AsParallel().AsOrdered().Select(problem.Solve).ToList();
            var above = answers.ConvertAll(answer => (problem.Cost(answer.X) / problem.Best) - 1);
            var (broken, infeasible) = (answers.Count(problem.IsBroken), answers.Count(one => one.Stop == StopReason.Infeasible));
            Console.WriteLine(
                $"{problem.Name,-24} {problem.Budget,6} {above.Median(),25:P1} {above.Max(),6:P1} "
                + $"{broken,20} {infeasible,12} of {Runs}");
        }
    }

    private static Func<double, Random, double> Added(double noise) => (output, random) => Normal.Sample(random, output, noise);

    // The cheapest capacities x at prices c for which the delay Σ w/x is at most 1 cost (Σ√(cw))².
    private static Limited Queues(int count, long budget)
    {
        var (prices, loads) = (Vec.Generate(count, i => 1.0 + (i % 4)), Vec.Generate(count, i => (1.0 + (i * 3 % 7)) / count));
        var best = Math.Pow(prices.Map(loads, (price, load) => Math.Sqrt(price * load)).Sum(), 2);
        return new($"{count} queues", budget, Vec.Repeat(2, count), [.. Enumerable.Repeat((0.5, 20.0), count)], best, prices.Dot,
            x => [loads.Map(x, (load, capacity) => load / capacity).Sum()], [Requirement.AtMost("delay", 1)],
            (delay, random) => delay * Normal.Sample(random, 1, 0.1 / Math.Sqrt(count)));
    }

    private sealed record Limited(
        string Name,
        long Budget,
        Vec Start,
        (double Min, double Max)[] Bounds,
        double Best,
        Func<Vec, double> Cost,
        Func<Vec, Vec> Outputs,
        Requirement[] Requirements,
        Func<double, Random, double> Noisy)
    {
        public double CostNoise { get; init; }

        /// <summary>How many of the first parameters are whole numbers.</summary>
        public int Whole { get; init; }

        /// <summary>Whether the first parameter is a choice of three.</summary>
        public bool Labels { get; init; }

        public int Overlap { get; init; }

        public Answer Solve(int run)
        {
            var random = new Seed(run).For(Name).ToRandom();
            Observation Measure(Question question) => new(
                Cost(question.X) * Normal.Sample(random, 1, CostNoise), Outputs(question.X).Map(output => Noisy(output, random)));
            Parameter Bounded((double Min, double Max) range, int i) =>
                i == 0 && Labels ? Parameter.Choice("codec", "a", "b", "c")
                : new($"x{i}") { Min = range.Min, Max = range.Max, Type = i < Whole ? ParameterType.Whole : default };
            return Optimize.Run(Goal.Minimize, Measure, Start, new()
            {
                Budget = Budget,
                Seed = run,
                Overlap = Overlap,
                Parameters = [.. Bounds.Select(Bounded)],
                Requirements = Requirements,
            });
        }

        public bool IsBroken(Answer answer) => answer.Stop != StopReason.Infeasible && answer.Requirements.Index().Any(one =>
        {
            var (requirement, truth) = (one.Item.Requirement, Outputs(answer.X)[one.Index]);
            return (requirement.IsUpper ? 1 : -1) * (truth - requirement.Limit) > 3 * one.Item.StandardError;
        });
    }
}
