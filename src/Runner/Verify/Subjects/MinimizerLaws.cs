using FsCheck;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>A form of <see cref="Optimize"/>, as a function of a seeded objective.</summary>
internal delegate Answer Optimizer(Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options);

/// <summary>The laws of a whole method that minimises, on generated convex problems.</summary>
/// <param name="Minimize">The method.</param>
/// <param name="Problems">The problems.</param>
/// <param name="BudgetPerCoordinate">The budget is d + 1 times this.</param>
/// <param name="Cost">How many cases one run counts as.</param>
internal sealed record MinimizerLaws(Optimizer Minimize, Arbitrary<ConvexProblem> Problems, int BudgetPerCoordinate, int Cost)
{
    private const string Source = "Spsa.Rx, what Optimize promises";

    // The start lies at least 1 above the optimum, so even one value tells a tenth of the way.
    private const double NoiseReach = 0.05;

    // A start this small and unbounded may only stand for 0, so the surrogate looks further than its size suggests.
    private const double TinyStart = 0.04;

    /// <summary>Whether the method sees only differences, and so reports its value less the start's.</summary>
    public bool ByDuels { get; init; }

    public Law Converges() => Exact("without noise it finds a convex optimum, within bounds and budget", problem =>
    {
        var seen = new List<Vec>();
        double Value(Vec x, Seed seed)
        {
            seen.Add(x);
            return problem.Value(x);
        }

        var answer = Solve(problem, Value);
        problem.AssertSolved(answer.X, ConvexProblem.WithoutNoise);
        LawAssert.Same([ValueOf(problem, answer.X)], [answer.Value], "the answer's value");
        LawAssert.That(seen.TrueForAll(problem.Holds) && problem.Holds(answer.X), $"it left the bounds");

        var calls = ByDuels ? seen.Count / 2 : seen.Count;
        var isCounted = calls == answer.Evaluations && calls <= Options(problem).Budget;
        LawAssert.That(isCounted, $"of {Options(problem).Budget} evaluations it made {calls}, and counts {answer.Evaluations}");
    });

    public Law ConvergesWithNoise() => Exact("with noise it nears a convex optimum, and reports its value", problem =>
    {
        var answer = Solve(problem, Noisy(problem));
        problem.AssertSolved(answer.X, ConvexProblem.WithNoise);

        // No mean of fresh values can be further off than one value can.
        var value = ValueOf(problem, answer.X);
        var reach = ByDuels ? 2 * NoiseReach : NoiseReach;
        LawAssert.That(Math.Abs(answer.Value - value) <= reach, $"it reports {answer.Value}, where the value is {value}");
    });

    public Law MirroredBy(Optimizer maximize) => Exact("maximising mirrors minimising", runs: 2, check: problem =>
    {
        var least = Solve(problem, Noisy(problem));
        var most = maximize((x, seed) => -Noisy(problem)(x, seed), problem.Start, Options(problem));
        AssertAlike(least, most, sign: -1);
    });

    public Law AgreesWith(Optimizer form) => Exact("an awaited or watched run gives the plain answer", runs: 2, check: problem =>
        AssertAlike(Solve(problem, Noisy(problem)), form(Noisy(problem), problem.Start, Options(problem)), sign: 1));

    /// <summary>Powers of two scale exactly, so the answers agree. Other changes alter the roundings or the draws.</summary>
    public IEnumerable<Law> Invariances() =>
    [
        Exact("the answer is free of the objective's units", runs: 2, check: problem =>
        {
            var unit = PowerOfTwo(problem.Seed, 0);
            var plain = Solve(problem, Noisy(problem));
            var scaled = Solve(problem, (x, seed) => unit * Noisy(problem)(x, seed));
            LawAssert.Same(plain.X, scaled.X, $"with the objective times {unit}, the answer");
            LawAssert.Same([plain.Value], [scaled.Value / unit], $"with the objective times {unit}, the value over that");
        }),
        Exact("the answer follows each variable's units", runs: 2, check: problem =>
        {
            var units = Vec.Generate(problem.Dimension, i => PowerOfTwo(problem.Seed, i));
            var scaled = SolveChanged(
                problem, Noisy(problem), x => x.Map(units, (v, unit) => v * unit), y => y.Map(units, (v, unit) => v / unit));
            problem.AssertSolved(scaled, ConvexProblem.WithNoise);
            var startsTiny = problem.Start.Map(units, (v, unit) => v * unit).Any(v => Math.Abs(v) < TinyStart);
            if (problem.IsBounded || !startsTiny)
            {
                LawAssert.Same(Solve(problem, Noisy(problem)).X, scaled, $"in the units {units}, the answer");
            }
        }),
        Exact("the optimum is found at any level of the objective", problem =>
        {
            var level = 1e6 * (problem.Seed.Uniform(0) - 0.5);
            problem.AssertSolved(Solve(problem, (x, _) => level + problem.Value(x)).X, ConvexProblem.WithoutNoise);
        }),
        Exact("the optimum is found from any origin, given bounds or scales", problem =>
        {
            // One origin in four is the start itself.
            var far = Vec.Generate(problem.Dimension, i => 2e4 * (problem.Seed.Uniform(i) - 0.5));
            var origin = problem.Seed.For("origin").Uniform(0) < 0.25 ? problem.Start : far;
            double? scale = problem.IsBounded ? null : 1;
            var found = SolveChanged(problem, (x, _) => problem.Value(x), x => x - origin, y => y + origin, scale);
            problem.AssertSolved(found, ConvexProblem.WithoutNoise);
        }),
        Exact("the optimum is found in any order of the variables", problem =>
        {
            int[] order = [.. Enumerable.Range(0, problem.Dimension).OrderBy(i => problem.Seed.Uniform(i))];
            Vec Shuffled(Vec x) => Vec.Generate(x.Length, i => x[order[i]]);
            Vec Restored(Vec y) => Vec.Generate(y.Length, i => y[Array.IndexOf(order, i)]);
            var found = SolveChanged(problem, (x, _) => problem.Value(x), Shuffled, Restored);
            problem.AssertSolved(found, ConvexProblem.WithoutNoise);
        }),
    ];

    private static Func<Vec, Seed, double> Noisy(ConvexProblem problem) => (x, seed) => problem.Noisy(x, seed, NoiseReach);

    // From 2^−30 to 2^30.
    private static double PowerOfTwo(Seed seed, int index) => Math.ScaleB(1, (int)(61 * seed.For("unit").Uniform(index)) - 30);

    private static void AssertAlike(Answer plain, Answer other, int sign)
    {
        LawAssert.That(plain.X == other.X, $"the answer is {other.X}, but should be {plain.X}");
        LawAssert.That(plain.Value == sign * other.Value, $"the value is {other.Value}, but should be {sign * plain.Value}");
        var endedAlike = plain.Evaluations == other.Evaluations && plain.Stop == other.Stop;
        LawAssert.That(plain.Improvement.Equals(other.Improvement), $"it has {other.Improvement}, not {plain.Improvement}");
        LawAssert.That(endedAlike, $"it has another count of evaluations, or reason to stop");
    }

    private Law Exact(string name, Action<ConvexProblem> check, int runs = 1) =>
        Law.Exact(name, Source, Problems, check).WithCost(runs * Cost);

    private double ValueOf(ConvexProblem problem, Vec x) => problem.Value(x) - (ByDuels ? problem.Value(problem.Start) : 0);

    private OptimizeOptions Options(ConvexProblem problem) =>
        new() { Budget = BudgetPerCoordinate * (problem.Dimension + 1), Seed = problem.Seed, Parameters = problem.Parameters };

    private Answer Solve(ConvexProblem problem, Func<Vec, Seed, double> objective) =>
        Minimize(objective, problem.Start, Options(problem));

    // The answer in the problem's own variables, when the method sees them changed.
    private Vec SolveChanged(
        ConvexProblem problem, Func<Vec, Seed, double> f, Func<Vec, Vec> change, Func<Vec, Vec> back, double? scale = null)
    {
        var (min, max) = (change(problem.Min), change(problem.Max));
        var parameters = problem.Parameters.Select((one, i) => one with { Min = min[i], Max = max[i], Scale = scale });
        var options = Options(problem) with { Parameters = [.. parameters] };
        return back(Minimize((y, seed) => f(back(y), seed), change(problem.Start), options).X);
    }
}
