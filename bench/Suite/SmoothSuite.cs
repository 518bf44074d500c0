using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>Scores the digits by which the gap to the least value shrinks, from 0 to 6. A cell is the median of nine seeds.</summary>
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
                Console.WriteLine($"  {problem.Key,-18} {string.Join(" | ", problem.GroupBy(cell => cell.Noise, (_, row) => string.Join(' ', row.Select(cell => $"{cell.Digits:F1}"))))}");
            }

            Console.WriteLine($"  score {cells.Average(cell => cell.Digits):F2}: {string.Join(" | ", cells.GroupBy(cell => cell.Noise, (_, row) => $"{row.Average(cell => cell.Digits):F2}"))}");
        }
    }

    public static List<(string Name, double Noise, double Digits)> Score(Func<int, Problem[]> problems, Solver solve) =>
    [
        .. (from size in Sizes from problem in problems(size.D) from noise in NoiseLevels select (size.Budget, Problem: problem, Noise: noise))
            .AsParallel().AsOrdered()
            .Select(cell => (cell.Problem.Name, cell.Noise, Enumerable.Range(1, 9).Select(seed =>
            {
                var (draws, calls, noise) = (new Seed((ulong)seed).For("suite"), 0, Noise.Normal(cell.Noise * cell.Problem.Gap));
                var x = solve(at => cell.Problem.F(at) + noise.Draw(draws.For(calls++)), cell.Problem.Start, cell.Budget, seed);
                return calls <= cell.Budget ? cell.Problem.Digits(x) : throw new InvalidOperationException("A solver overshot its budget.");
            }).Median())),
    ];

    // It throws when it runs out of evaluations, so its answer is the best point that it saw.
    private static Vec NelderMead(Func<Vec, double> f, Vec start, int budget)
    {
        var (best, calls) = ((X: start, Value: double.PositiveInfinity), 0);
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
