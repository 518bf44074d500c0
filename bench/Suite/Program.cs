using MathNet.Numerics.Optimization;
using MathNet.Numerics.Statistics;
using Spsa.Rx;
using Spsa.Rx.Suite;

// Scores default settings: the digits by which the gap to the least value shrinks, from 0 to 6. A cell is the median of nine seeds.
MathNet.Numerics.Control.UseSingleThread();
(int D, int Budget)[] sizes = [(2, 500), (10, 2500), (50, 10_000)];
double[] noises = [0, 0.001, 0.05];
(string Name, Func<Func<Vec, double>, Vec, int, int, Vec> Solve)[] solvers =
[
    ("Spsa.Rx", (f, start, budget, seed) => Optimize.Minimize(f, start, new() { Budget = budget, Seed = seed }).X),
    ("MathNet Nelder-Mead", (f, start, budget, _) => NelderMead(f, start, budget)),
];
(string Name, Func<int, Problem[]> Problems)[] sets = [("standard", Problem.Standard), ("further", Problem.Further), ("held-out", Problem.HeldOut)];

foreach (var (set, solver) in sets.Where(set => args.Length == 0 || args.Contains(set.Name)).SelectMany(set => solvers.Select(solver => (set, solver))))
{
    var cells = (from size in sizes from problem in set.Problems(size.D) from noise in noises select (size.Budget, Problem: problem, Noise: noise))
        .AsParallel().AsOrdered()
        .Select(cell => (cell.Problem.Name, cell.Noise, Digits: Enumerable.Range(1, 9).Select(seed =>
        {
            var (draws, calls, noise) = (new Seed((ulong)seed).For("suite"), 0, Noise.Normal(cell.Noise * cell.Problem.Gap));
            var x = solver.Solve(at => cell.Problem.F(at) + noise.Draw(draws.For(calls++)), cell.Problem.Start, cell.Budget, seed);
            return calls <= cell.Budget ? cell.Problem.Digits(x) : throw new InvalidOperationException($"{solver.Name} overshot its budget.");
        }).Median()))
        .ToList();
    Console.WriteLine($"\n{solver.Name} on the {set.Name} problems, at d = 2, 10, 50 for noise 0 | 0.001 | 0.05");
    foreach (var problem in cells.GroupBy(cell => cell.Name))
    {
        Console.WriteLine($"  {problem.Key,-18} {string.Join(" | ", problem.GroupBy(cell => cell.Noise, (_, row) => string.Join(' ', row.Select(cell => $"{cell.Digits:F1}"))))}");
    }

    Console.WriteLine($"  score {cells.Average(cell => cell.Digits):F2}: {string.Join(" | ", cells.GroupBy(cell => cell.Noise, (_, row) => $"{row.Average(cell => cell.Digits):F2}"))}");
}

// It throws when it runs out of evaluations, so its answer is the best point that it saw.
static Vec NelderMead(Func<Vec, double> f, Vec start, int budget)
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
