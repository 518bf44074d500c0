namespace Spsa.Rx;

public static partial class Optimize
{
    /// <summary>
    /// Optimises an objective that needs its question's instance, or that measures outputs for the options' requirements.
    /// </summary>
    /// <example>
    /// <c>Optimize.Run(Goal.Minimize, q => new(Seconds(q.X, q.Instance)), start, new() { Budget = 300, Instances = files })</c>
    /// </example>
    public static Answer Run(
        Goal goal,
        Func<Question, Observation> objective,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default) =>
        Block(goal, Require.NotNull(objective), start, options, cancellation);

    /// <summary>As <see cref="Run"/>, for an asynchronous objective and as a cold stream, like <see cref="Watch"/>.</summary>
    public static IObservable<Answer> WatchRun(
        Goal goal,
        Func<Question, CancellationToken, Task<Observation>> objective,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default) =>
        Answers(goal, Require.NotNull(objective).Invoke, start, options, cancellation);

    /// <summary>As <see cref="WatchRun"/>, for duels: each question has a point <see cref="Question.Against"/>.</summary>
    public static IObservable<Answer> WatchRunByDuels(
        Goal goal,
        Func<Question, CancellationToken, Task<Observation>> duel,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default) =>
        WatchRun(goal, duel, start, Require.NotNull(options) with { Duels = true }, cancellation);
}
