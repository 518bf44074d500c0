using System.Reactive.Linq;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>One problem's runs. Digits are held between −1 and 3.</summary>
/// <param name="Left">For each seed, the share of the first gap that is left.</param>
/// <param name="Misled">For each seed, whether the value was further from the truth than 3 standard errors and 2% of the gap.</param>
internal sealed record FieldScore(double[] Left, bool[] Misled)
{
    public double Digits => Left.Select(left => Math.Clamp(-Math.Log10(Math.Max(left, 0)), -1, 3)).Median();

    public static string Summary(IReadOnlyList<FieldScore> scores) =>
        $"digits {scores.Average(score => score.Digits):F2}, worst {scores.Min(score => score.Digits):F2}, harmed {scores.SelectMany(score => score.Left).Average(left => left > 1.1 ? 1 : 0):P1}"
        + (scores.SelectMany(score => score.Misled).ToList() is { Count: > 0 } misled ? $", misled {misled.Average(one => one ? 1 : 0):P1}" : "");
}

/// <summary>Scores the default, and textbook SPSA with its gains chosen afterwards, on 15 seeds of each field problem.</summary>
internal static class FieldSuite
{
    public const int Seeds = 15;

    public static void Print(string set, FieldProblem[] problems)
    {
        var (ours, textbook) = (Score(problems, Tuner.Auto), problems.AsParallel().AsOrdered().Select(BestTextbook).ToList());
        Console.WriteLine($"\nThe {set} problems: digits of Spsa.Rx and of textbook SPSA");
        foreach (var (k, problem) in problems.Index())
        {
            Console.WriteLine($"  {problem.Name,-20} {ours[k].Digits,5:F2} {textbook[k].Digits,5:F2}{(problem.IsSimulation ? $"   found {1 - ours[k].Left.Median():P1} of the gain" : "")}");
        }

        Console.WriteLine($"  Spsa.Rx: {FieldScore.Summary(ours)}\n  Textbook: {FieldScore.Summary(textbook)}");
    }

    public static List<FieldScore> Score(FieldProblem[] problems, Func<SearchContext, IObservable<Iterate>> pipeline) =>
        [.. problems.AsParallel().AsOrdered().Select(problem => Score(problem, (f, options) => Optimize.Minimize(f, problem.Start, options with { Pipeline = pipeline })))];

    public static FieldScore Score(FieldProblem problem, Func<Func<Vec, Seed, double>, OptimizeOptions, Answer> solve)
    {
        var gap = problem.Gap;
        var runs = Enumerable.Range(1, Seeds)
            .Select(seed => solve(Objective(problem, seed), new() { Budget = problem.Budget, Seed = seed, Parameters = problem.Parameters }))
            .Select(answer => (Answer: answer, Truth: problem.Truth(answer.X))).ToList();
        return new(
            [.. runs.Select(run => Left(problem, run.Truth, gap))],
            [.. runs.Where(_ => problem.Unbiased).Select(run => !(Math.Abs(run.Answer.Value - run.Truth) <= (3 * run.Answer.StandardError) + (0.02 * gap)))]);
    }

    private static double Left(FieldProblem problem, double truth, double gap) => double.IsNaN(truth) ? double.PositiveInfinity : (truth - problem.Least) / gap;

    private static Func<Vec, Seed, double> Objective(FieldProblem problem, int seed) =>
        new Seed((ulong)seed).For("suite").ToRandom() is var own ? (x, shared) => problem.Measure(x, problem.TakesSeed ? shared.ToRandom() : own) : null!;

    private static FieldScore BestTextbook(FieldProblem problem) => problem.Gap is var gap ? (
        from radius in (double[])[0.01, 0.03, 0.1, 0.3]
        from step in (double[])[0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
        select new FieldScore([.. Enumerable.Range(1, Seeds).Select(seed => Left(problem, problem.Truth(Textbook(problem, seed, radius, step)), gap))], [])).MaxBy(score => score.Digits)! : null!;

    // Spall's (1998) gains, in units of the range or the start. The first step's size is set from ten estimates at the start.
    private static Vec Textbook(FieldProblem problem, int seed, double radius, double firstStep)
    {
        var (f, parameters, start, steps) = (Objective(problem, seed), problem.Parameters, problem.Start, (problem.Budget / 2) - 10);
        double Straight(int i, double x) => parameters[i].Type == ParameterType.Log ? Math.Log(x) : x;
        var unit = Vec.Generate(start.Length, i => Straight(i, parameters[i].Max) - Straight(i, parameters[i].Min) is var range && double.IsFinite(range) ? range : start[i] == 0 ? 1 : 3 * Math.Abs(start[i]));
        Vec Encode(Func<int, double> x) => Vec.Generate(start.Length, i => Straight(i, x(i)) / unit[i]);
        Vec Decode(Vec u) => Vec.Generate(u.Length, i => Math.Clamp(
            parameters[i].Type switch { ParameterType.Log => Math.Exp(u[i] * unit[i]), ParameterType.Whole => Math.Round(u[i] * unit[i]), _ => u[i] * unit[i] }, parameters[i].Min, parameters[i].Max));
        var (box, first) = (new Box(Encode(i => parameters[i].Min), Encode(i => parameters[i].Max)), Encode(i => start[i]));
        IObservable<Gradient> Estimates(IObservable<Iterate> iterates, Seed draws) =>
            iterates.Perturb(Perturbation.Bernoulli(draws)).ProbeBothSides(Gain.Power(radius, 0.101)).Measure(Oracle.From((u, shared) => f(Decode(u), shared), draws)).Estimate().SkipFailures();
        var size = Estimates(Observable.Range(0, 10).Select(n => new Iterate(first, n)), new Seed((ulong)seed).For("calibration")).Average(g => Math.Abs(g.Value[0])).Wait();
        var gain = Gain.Power(firstStep * Math.Pow(1 + (steps / 10), 0.602) / (size > 0 ? size : 1), 0.602, steps / 10);
        return Decode(Loop.From(first, iterates => Estimates(iterates, seed).Descend(gain).Project(box.Nearest)).Take(steps).Wait().X);
    }
}
