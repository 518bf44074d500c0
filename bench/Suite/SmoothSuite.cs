using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>
/// Scores the digits by which the gap to the least value shrinks, from 0 to 6. A cell is the median of nine seeds.
/// </summary>
internal static class SmoothSuite
{
    private static readonly (int D, int Budget)[] Sizes = [(2, 500), (10, 2500), (50, 10_000)];
    private static readonly double[] NoiseLevels = [0, 0.001, 0.05];

    /// <summary>Gives its answer for an objective, a start, a budget and a seed.</summary>
    public delegate Vec Solver(Func<Vec, double> f, Vec start, int budget, int seed);

    public static Solver Tuned(Func<SearchContext, IObservable<Iterate>> pipeline) =>
        (f, start, budget, seed) => Optimize.Minimize(f, start, new() { Budget = budget, Seed = seed, Pipeline = pipeline }).X;

    public static void Print(string set, Func<int, Problem[]> problems)
    {
        Solver simplex = (f, start, budget, _) => NelderMead(f, start, budget);
        foreach (var (name, solver) in ((string, Solver)[])[("Spsa.Rx", Tuned(Tuner.Auto)), ("MathNet Nelder-Mead", simplex)])
        {
            var cells = Score(problems, solver);
            Console.WriteLine($"\n{name} on the {set} problems, at d = 2, 10, 50 for noise 0 | 0.001 | 0.05");
            foreach (var problem in cells.GroupBy(cell => cell.Name))
            {
                var byNoise = problem.GroupBy(cell => cell.Noise, cell => $"{cell.Digits:F1}", (_, row) => string.Join(' ', row));
                Console.WriteLine($"  {problem.Key,-18} {string.Join(" | ", byNoise)}");
            }

            var means = cells.GroupBy(cell => cell.Noise, (_, row) => $"{row.Average(cell => cell.Digits):F2}");
            Console.WriteLine($"  score {cells.Average(cell => cell.Digits):F2}: {string.Join(" | ", means)}");
        }
    }

    public static List<(string Name, double Noise, double Digits)> Score(Func<int, Problem[]> problems, Solver solve)
    {
        var cells =
            from size in Sizes
            from problem in problems(size.D)
            from noise in NoiseLevels
            select (Problem: problem, Noise: noise, size.Budget);
        var scores =
            from cell in cells.AsParallel().AsOrdered()
            let runs = Enumerable.Range(1, 9).Select(seed => Digits(solve, cell.Problem, cell.Noise, cell.Budget, seed))
            select (cell.Problem.Name, cell.Noise, runs.Median());
        return [.. scores];
    }

    private static double Digits(Solver solve, Problem problem, double noiseLevel, int budget, int seed)
    {
        var draws = new Seed((ulong)seed).For("suite");
        var noise = Noise.Normal(noiseLevel * problem.Gap);
        var calls = 0;
        var x = solve(at => problem.F(at) + noise.Draw(draws.For(calls++)), problem.Start, budget, seed);
        return calls <= budget ? problem.Digits(x) : throw new InvalidOperationException("A solver overshot its budget.");
    }

    // It throws when it runs out of evaluations, so its answer is the best point that it saw.
    private static Vec NelderMead(Func<Vec, double> f, Vec start, int budget)
    {
        var best = (X: start, Value: double.PositiveInfinity);
        var calls = 0;
        var objective = ObjectiveFunction.Value(at =>
        {
            var x = Vec.FromMathNet(at);
            var value = ++calls <= budget ? f(x) : throw new MaximumIterationsException("The budget is spent.");
            best = value < best.Value ? (x, value) : best;
            return value;
        });
        try
        {
            NelderMeadSimplex.Minimum(objective, start.ToMathNet(), convergenceTolerance: 1e-15, maximumIterations: budget);
        }
        catch (MaximumIterationsException)
        {
            // The usual end.
        }

        return best.X;
    }
}
