namespace Spsa.Rx;

public static partial class Optimize
{
    /// <summary>Keeps a live system tuned. It emits the setting after every five readings, and never ends.</summary>
    /// <remarks>
    /// Every probe is served, so it keeps the mean of all readings good: it follows a drift, recovers from a jump, and probes
    /// gently while the optimum is still. Its memory does not grow. Disposal stops it, and leaves the last probe applied.
    /// </remarks>
    /// <param name="goal">Which way is better.</param>
    /// <param name="readings">
    /// Applies a setting, and gives a stream whose first value is its reading. An empty one failed.
    /// </param>
    /// <param name="start">The setting now.</param>
    /// <param name="options">The reach, and any bounds.</param>
    public static IObservable<Iterate> Online(
        Goal goal, Func<Vec, IObservable<double>> readings, Vec start, OnlineOptions options)
    {
        Require.NotNull(readings);
        Require.NotNull(options).Validate(start).OrThrow();
        var sign = goal == Goal.Maximize ? -1 : 1;
        return Loop
            .From(start, iterates => iterates
                .Perturb(Perturbation.Orthogonal(options.Seed))
                .ProbeWithinReach(options, probes => probes
                    .MeasureFrom(x => readings(x).Select(value => sign * value))
                    .CancelLevel()
                    .FollowOptimum(options.Reach)
                    .BackAwayFromFailures()), Patience.Endless)
            .AsApplied(options);
    }
}
