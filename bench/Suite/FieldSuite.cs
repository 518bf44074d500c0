using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>Scores the default, and textbook SPSA with its gains chosen afterwards, on 15 seeds of each field problem.</summary>
internal static class FieldSuite
{
    public const int Seeds = 15;

    public static void Print(string set, FieldProblem[] problems)
    {
        var ours = Score(problems, Tuner.Auto);
        var textbook = problems.AsParallel().AsOrdered().Select(BestTextbook).ToList();
        Console.WriteLine($"\nThe {set} problems: digits of Spsa.Rx and of textbook SPSA");
        foreach (var (k, problem) in problems.Index())
        {
            var found = problem.IsSimulation ? $"   found {1 - ours[k].Left.Median():P1} of the gain" : "";
            Console.WriteLine($"  {problem.Name,-20} {ours[k].Digits,5:F2} {textbook[k].Digits,5:F2}{found}");
        }

        Console.WriteLine($"  Spsa.Rx: {FieldScore.Summary(ours)}\n  Textbook: {FieldScore.Summary(textbook)}");
    }

    public static List<FieldScore> Score(FieldProblem[] problems, Func<SearchContext, IObservable<Iterate>> pipeline)
    {
        FieldScore Tuned(FieldProblem problem) =>
            Score(problem, (f, options) => Optimize.Minimize(f, problem.Start, options with { Pipeline = pipeline }));
        return [.. problems.AsParallel().AsOrdered().Select(Tuned)];
    }

    public static FieldScore Score(FieldProblem problem, Func<Func<Vec, Seed, double>, OptimizeOptions, Answer> solve)
    {
        var gap = problem.Gap;
        var options = new OptimizeOptions { Budget = problem.Budget, Parameters = problem.Parameters };
        var runs = Enumerable.Range(1, Seeds)
            .Select(seed => solve(Objective(problem, seed), options with { Seed = seed }))
            .Select(answer => (Answer: answer, Truth: problem.Truth(answer.X)))
            .ToList();
        return new(
            [.. runs.Select(run => Left(problem, run.Truth, gap))],
            [.. runs.Where(_ => problem.Unbiased).Select(run => !Covers(run.Answer, run.Truth, gap))]);
    }

    private static bool Covers(Answer answer, double truth, double gap)
    {
        var margin = (3 * answer.StandardError) + (0.02 * gap);
        return Math.Abs(answer.Value - truth) <= margin;
    }

    private static double Left(FieldProblem problem, double truth, double gap) =>
        double.IsNaN(truth) ? double.PositiveInfinity : (truth - problem.Least) / gap;

    private static Func<Vec, Seed, double> Objective(FieldProblem problem, int seed)
    {
        var own = new Seed((ulong)seed).For("suite").ToRandom();
        return (x, shared) => problem.Measure(x, problem.TakesSeed ? shared.ToRandom() : own);
    }

    private static FieldScore BestTextbook(FieldProblem problem)
    {
        var gap = problem.Gap;
        var textbook = new Textbook(problem);
        var scores =
            from radius in (double[])[0.01, 0.03, 0.1, 0.3]
            from step in (double[])[0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
            let answers = Enumerable.Range(1, Seeds).Select(seed => textbook.Run(Objective(problem, seed), seed, radius, step))
            select new FieldScore([.. answers.Select(x => Left(problem, problem.Truth(x), gap))], []);
        return scores.MaxBy(score => score.Digits)!;
    }
}
