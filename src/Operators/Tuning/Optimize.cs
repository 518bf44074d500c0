using System.Diagnostics;

namespace Spsa.Rx;

/// <summary>Optimises a noisy function with no gains to choose. It needs only the objective, a start and a budget.</summary>
/// <remarks>
/// An evaluation that throws, or gives NaN or an infinity, has failed, and costs only itself.
/// Cancelling returns the best answer so far.
/// </remarks>
/// <example>
/// <c>var best = Optimize.Minimize(x => Loss(x[0], x[1]), [1.0, 2.0], new() { Budget = 2000, Seed = 1 });</c>
/// </example>
public static partial class Optimize
{
    private delegate Task<Observation> Evaluator(Question question, CancellationToken stop);

    /// <summary>Finds low values of a function. With one job, it is called on this thread.</summary>
    public static Answer Minimize(
        Func<Vec, double> objective, Vec start, OptimizeOptions options, CancellationToken cancellation = default) =>
        Run(Goal.Minimize, Unseeded(objective), start, ForValuesAlone(options), cancellation);

    /// <summary>
    /// Finds low values of a simulation with common random numbers: points that are compared get the same seed.
    /// </summary>
    public static Answer Minimize(
        Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options, CancellationToken cancellation = default) =>
        Run(Goal.Minimize, Seeded(objective), start, ForValuesAlone(options), cancellation);

    /// <summary>Finds high values of a function. With one job, it is called on this thread.</summary>
    public static Answer Maximize(
        Func<Vec, double> objective, Vec start, OptimizeOptions options, CancellationToken cancellation = default) =>
        Run(Goal.Maximize, Unseeded(objective), start, ForValuesAlone(options), cancellation);

    /// <summary>
    /// Finds high values of a simulation with common random numbers: points that are compared get the same seed.
    /// </summary>
    public static Answer Maximize(
        Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options, CancellationToken cancellation = default) =>
        Run(Goal.Maximize, Seeded(objective), start, ForValuesAlone(options), cancellation);

    /// <summary>Finds low values of an asynchronous objective, with up to <c>Jobs</c> evaluations under way.</summary>
    public static Task<Answer> MinimizeAsync(
        Func<Vec, Seed, CancellationToken, Task<double>> objective,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default) =>
        Drive(Goal.Minimize, Seeded(objective), start, ForValuesAlone(options), null, cancellation);

    /// <summary>Finds high values of an asynchronous objective, with up to <c>Jobs</c> evaluations under way.</summary>
    public static Task<Answer> MaximizeAsync(
        Func<Vec, Seed, CancellationToken, Task<double>> objective,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default) =>
        Drive(Goal.Maximize, Seeded(objective), start, ForValuesAlone(options), null, cancellation);

    /// <summary>
    /// The run as a cold stream: the answer after each round, and last the final one. Watching costs no evaluations.
    /// </summary>
    /// <remarks>Disposal cancels the run. The token does too, but then the answer so far is still emitted.</remarks>
    public static IObservable<Answer> Watch(
        Goal goal,
        Func<Vec, Seed, CancellationToken, Task<double>> objective,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default) =>
        Answers(goal, Seeded(objective), start, ForValuesAlone(options), cancellation);

    private static IObservable<Answer> Answers(
        Goal goal, Evaluator objective, Vec start, OptimizeOptions options, CancellationToken cancellation)
    {
        Require.NotNull(options).Validate(start).OrThrow();
        return Observable.Create<Answer>(async (observer, disposed) =>
        {
            // A quick objective never yields, so the subscription would not return in time for Take to stop it.
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, disposed);
            await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            observer.OnNext(await Drive(goal, objective, start, options, observer.OnNext, either.Token).ConfigureAwait(false));
        });
    }

    // An objective that sees no instance, or gives no outputs, would seem to work with them, and answer another question.
    private static OptimizeOptions ForValuesAlone(OptimizeOptions options) =>
        Require.NotNull(options) is { Instances.Count: 0, Requirements.Count: 0 } ? options : throw new ArgumentException(
            "This objective gets no instance and gives no outputs. For instances or requirements, call Optimize.Run or WatchRun.",
            nameof(options));

    private static Func<Question, Observation> Unseeded(Func<Vec, double> objective)
    {
        Require.NotNull(objective);
        return question => new(objective(question.X));
    }

    private static Func<Question, Observation> Seeded(Func<Vec, Seed, double> objective)
    {
        Require.NotNull(objective);
        return question => new(objective(question.X, question.Seed));
    }

    private static Evaluator Seeded(Func<Vec, Seed, CancellationToken, Task<double>> objective)
    {
        Require.NotNull(objective);
        return async (question, stop) => new(await objective(question.X, question.Seed, stop).ConfigureAwait(false));
    }

    // Each of several jobs gets a thread of its own, because a slow function would starve the pool.
    private static Answer Block(
        Goal goal, Func<Question, Observation> objective, Vec start, OptimizeOptions options, CancellationToken cancellation)
    {
        Task<Observation> Call(Question question, CancellationToken stop) => options.Jobs == 1
            ? Task.FromResult(objective(question))
            : Task.Factory.StartNew(() => objective(question), stop, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return Drive(goal, Call, start, options, null, cancellation).GetAwaiter().GetResult();
    }

    private static async Task<Answer> Drive(
        Goal goal,
        Evaluator objective,
        Vec start,
        OptimizeOptions options,
        Action<Answer>? roundEnded,
        CancellationToken cancellation)
    {
        Require.NotNull(options).Validate(start).OrThrow();
        var deadline = options.MaxTime is { } allowed ? new Deadline(allowed, options.TimeProvider, options.BusyJobs) : null;
        using var alarm = deadline?.Alarm();
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, alarm?.Token ?? default);
        using var run = new AskTell(goal, start, options, roundEnded);
        async ValueTask Job(Question question, CancellationToken stop)
        {
            var beginning = deadline?.Elapsed ?? 0;
            var evaluation = await Evaluate(question, objective, options.Requirements, stop).ConfigureAwait(false);
            run.Tell(question, evaluation, deadline?.After(beginning));
        }

        try
        {
            deadline?.Begin();
            await Jobs.Drain(run.Take, options.Jobs, Job, either.Token).ConfigureAwait(false);
            return run.Answer;
        }
        catch (OperationCanceledException) when (either.IsCancellationRequested)
        {
            return cancellation.IsCancellationRequested ? run.Answer with { Stop = StopReason.Cancelled } : run.OutOfTime();
        }
    }

    private static async ValueTask<Evaluation> Evaluate(
        Question question, Evaluator objective, IReadOnlyList<Requirement> requirements, CancellationToken stop)
    {
        var began = Stopwatch.GetTimestamp();
        Evaluation outcome;
        try
        {
            outcome = Evaluation.Of(question.X, await objective(question, stop).ConfigureAwait(false), requirements);
        }
        catch (Exception error)
        {
            // What cancellation broke off is not a failure, and will be asked again.
            stop.ThrowIfCancellationRequested();
            outcome = new(question.X, double.NaN, error.Message);
        }

        return outcome with { Duration = Stopwatch.GetElapsedTime(began) };
    }
}
