using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Suite;

/// <summary>Runs eight jobs in virtual time, on evaluations whose durations are log-normal with σ = 1, against one job.</summary>
internal static class BusyJobs
{
    private const int Jobs = 8;
    private const int Budget = 500;
    private const int Seeds = 3;

    public static void Print()
    {
        Console.WriteLine(
            $"\nThe standard and further problems with 10 parameters and {Budget} evaluations: 1 job against {Jobs}");
        foreach (var noise in (double[])[0, 0.001, 0.05])
        {
            (double Digits, double Busy) Score(int jobs)
            {
                var cells = Problem.Standard(10).Concat(Problem.Further(10)).AsParallel().Select(problem =>
                {
                    var options = Enumerable.Range(1, Seeds)
                        .Select(seed => new OptimizeOptions { Budget = Budget, Seed = seed, Jobs = jobs });
                    var runs = options.Select(one => Run(problem, noise, one)).ToList();
                    return (Digits: runs.Select(run => problem.Digits(run.X)).Median(), Busy: runs.Average(run => run.Busy));
                }).ToList();
                return (cells.Average(cell => cell.Digits), cells.Average(cell => cell.Busy));
            }

            var (one, many) = (Score(1), Score(Jobs));
            Console.WriteLine($"  noise {noise}: busy {many.Busy:P0}, digits {one.Digits:F2} against {many.Digits:F2}");
        }
    }

    private static (Vec X, double Busy) Run(Problem problem, double noise, OptimizeOptions options)
    {
        using var run = new AskTell(Goal.Minimize, problem.Start, options);
        var running = new Dictionary<Question, double>();
        var durations = options.Seed.For("durations").ToRandom();
        var errors = Noise.Normal(noise * problem.Gap);
        var (now, work) = (0.0, 0.0);
        while (run.Ask() is { Count: > 0 } open)
        {
            foreach (var question in open.Except(running.Keys).Take(options.Jobs - running.Count).ToList())
            {
                running[question] = now + LogNormal.Sample(durations, 0, 1);
                work += running[question] - now;
            }

            (var done, now) = running.MinBy(one => one.Value);
            running.Remove(done);
            run.Tell(done, problem.F(done.X) + errors.Draw(options.Seed.For(done.Step).For(done.Index)));
        }

        return (run.Answer.X, work / (now * options.Jobs));
    }
}
