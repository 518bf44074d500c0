namespace Spsa.Rx;

public static partial class Optimize
{
    /// <summary>
    /// Finds low values when only differences can be measured.
    /// A duel gives its first point's value less its second's, and counts as one evaluation.
    /// </summary>
    /// <remarks>The answer's value is measured from the start's, by playing the two against each other.</remarks>
    public static Answer MinimizeByDuels(
        Func<Vec, Vec, Seed, double> duel, Vec start, OptimizeOptions options, CancellationToken cancellation = default) =>
        BlockOnDuels(Goal.Minimize, duel, start, options, cancellation);

    /// <summary>
    /// Finds the point that wins most. A duel gives its first point's lead, such as 1, 0 or −1, and counts as one evaluation.
    /// </summary>
    /// <remarks>The answer's value is measured from the start's, by playing the two against each other.</remarks>
    public static Answer MaximizeByDuels(
        Func<Vec, Vec, Seed, double> duel, Vec start, OptimizeOptions options, CancellationToken cancellation = default) =>
        BlockOnDuels(Goal.Maximize, duel, start, options, cancellation);

    /// <summary>As <see cref="Watch"/>, for asynchronous duels. Await it for the final answer.</summary>
    public static IObservable<Answer> WatchByDuels(
        Goal goal,
        Func<Vec, Vec, Seed, CancellationToken, Task<double>> duel,
        Vec start,
        OptimizeOptions options,
        CancellationToken cancellation = default)
    {
        Require.NotNull(duel);
        async Task<Observation> Play(Question question, CancellationToken stop) =>
            new(await duel(question.X, question.Against, question.Seed, stop).ConfigureAwait(false));
        return WatchRunByDuels(goal, Play, start, ForValuesAlone(options), cancellation);
    }

    private static Answer BlockOnDuels(
        Goal goal, Func<Vec, Vec, Seed, double> duel, Vec start, OptimizeOptions options, CancellationToken cancellation)
    {
        Require.NotNull(duel);
        Observation Play(Question question) => new(duel(question.X, question.Against, question.Seed));
        return Run(goal, Play, start, ForValuesAlone(options) with { Duels = true }, cancellation);
    }
}
