using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Suite;

/// <summary>Runs eight jobs in virtual time, on evaluations whose durations are log-normal with σ = 1, against one job.</summary>
internal static class BusyJobs
{
    private const int Jobs = 8;

    public static void Print()
    {
        Console.WriteLine($"\nThe standard and further problems with 10 parameters: 1 job against {Jobs}");
        foreach (var (budget, noise) in from budget in (int[])[500, 2500] from noise in (double[])[0, 0.001, 0.05] select (budget, noise))
        {
            var busy = new List<double>();
            var digits = ((Problem[])[.. Problem.Standard(10), .. Problem.Further(10)]).Select(problem =>
            {
                double Median(int jobs) => MathNet.Numerics.Statistics.Statistics.Median(Enumerable.Range(1, 9).Select(seed =>
                {
                    var (x, share) = Run(problem, noise, new() { Budget = budget, Seed = seed, Jobs = jobs });
                    busy.AddRange(jobs > 1 ? [share] : []);
                    return problem.Digits(x);
                }));
                return (One: Median(1), Many: Median(Jobs));
            }).ToList();
            Console.WriteLine($"  budget {budget}, noise {noise}: busy {busy.Average():P0}, digits {digits.Average(one => one.One):F2} against {digits.Average(one => one.Many):F2}");
        }
    }

    private static (Vec X, double Busy) Run(Problem problem, double noise, OptimizeOptions options)
    {
        using var run = new AskTell(Goal.Minimize, problem.Start, options);
        var (running, durations, errors) = (new Dictionary<Question, double>(), options.Seed.For("durations").ToRandom(), Noise.Normal(noise * problem.Gap));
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
