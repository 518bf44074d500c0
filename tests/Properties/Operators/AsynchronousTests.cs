namespace Spsa.Rx.Tests;

public class AsynchronousTests
{
    private static readonly OptimizeOptions Options = new() { Budget = 200, Overlap = 8 };
    private static readonly Answer Plain = Optimize.Minimize(OptimizeTests.Bowl, [5, 5], Options);

    private int calls;

    [Fact]
    public async Task Concurrency_reaches_its_bound_and_no_more_and_timing_changes_nothing()
    {
        var (running, most, full) = (0, 0, new TaskCompletionSource());
        var answer = await Optimize.MinimizeAsync(
            async (x, seed, stop) =>
            {
                lock (full)
                {
                    most = Math.Max(most, ++running);
                }

                _ = most >= 3 && full.TrySetResult();
                await full.Task.WaitAsync(TimeSpan.FromMinutes(1), stop);
                await Task.Delay((int)(seed.Bits(1) % 3), stop);
                lock (full)
                {
                    running--;
                }

                return OptimizeTests.Bowl(x, seed);
            },
            [5, 5],
            Options with { Jobs = 3 });
        Assert.Equal((3, Plain), (most, answer));
    }

    [Fact]
    public void Ask_and_tell_in_any_order_gives_the_same_answer()
    {
        using var run = new AskTell(Goal.Minimize, [5, 5], Options);
        while (run.Ask() is [.., var question])
        {
            run.Tell(question, OptimizeTests.Bowl(question.X, question.Seed));
            Assert.Throws<ArgumentOutOfRangeException>(() => run.Tell(question, 0));
        }

        Assert.Equal(Plain, run.Answer);
    }

    [Fact]
    public void One_slow_evaluation_does_not_idle_the_other_jobs()
    {
        using var run = new AskTell(Goal.Minimize, [5, 5], new() { Budget = 1000, Jobs = 8 });
        var (slow, done) = (run.Ask()[0], 0);
        for (; run.Ask().FirstOrDefault(one => one != slow) is { } question; done++)
        {
            run.Tell(question, OptimizeTests.Bowl(question.X, question.Seed));
        }

        Assert.InRange(done, 4 * 7, 8 * 7);
    }

    [Fact]
    public async Task Watching_costs_no_evaluations_and_Take_stops_the_run()
    {
        var watched = Optimize.Watch(Goal.Minimize, (x, seed, _) => Task.FromResult(Counted(x, seed)), [5, 5], Options);
        var answers = await watched.ToList();
        Assert.Equal((200, Plain), (calls, answers[^1]));
        var spent = answers.Zip(answers.Skip(1), (one, next) => next.Evaluations - one.Evaluations);
        Assert.All(spent, evaluations => Assert.InRange(evaluations, 1, 200 / 10));
        Assert.Equal(answers[1], await watched.Take(2));
    }

    [Fact]
    public void Cancelling_gives_the_answer_so_far()
    {
        using var cancel = new CancellationTokenSource();
        var answer = Optimize.Minimize(
            (x, seed) =>
            {
                if (calls == 99)
                {
                    cancel.Cancel();
                }

                return Counted(x, seed);
            },
            [5, 5],
            Options,
            cancel.Token);
        var whole = Optimize.Watch(Goal.Minimize, (x, seed, _) => Task.FromResult(OptimizeTests.Bowl(x, seed)), [5, 5], Options);
        var then = whole.All().Last(one => one.Evaluations <= 100);
        Assert.Equal((StopReason.Cancelled, 100), (answer.Stop, answer.Evaluations));
        Assert.Equal((then.X, double.NaN), (answer.X, answer.StandardError));
    }

    [Fact]
    public async Task An_asynchronous_oracle_is_only_another_Measure()
    {
        static IObservable<Tuner> Run(Func<IObservable<Probe>, IObservable<Measurement>> measure) =>
            Loop.From(new Tuner([1, 2], seed: 1), tuners => tuners.Tune(measure));

        static Task<double> Remote(Trial trial, CancellationToken stop) => Task.Run(() => Runs.Sphere.Measure(trial), stop);
        var direct = await Run(probes => probes.Measure(Runs.Sphere));
        Assert.Equal(direct.At, (await Run(probes => probes.Measure(Remote, jobs: 4))).At);
        Assert.True(direct.Stop == StopReason.Converged && direct.At.X.IsWithin(1e-9));
    }

    private double Counted(Vec x, Seed seed) => OptimizeTests.Bowl(x, seed) + (0 * Interlocked.Increment(ref calls));
}
