namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Probes the points that would teach the last surrogate most, and moves to where the new one says.</summary>
    /// <remarks>
    /// The first probe has the iterate, and points across the bounds or about it. The later ones take turns: where the model
    /// hopes for most (Cox and John, 1992), and where a value would best pin down the slope (Müller, von Rohr and Trimpe, 2021).
    /// Points under way count as known. Without noise it repeats only a few points, to make sure of that, and it completes when
    /// none is left to try.
    /// </remarks>
    /// <param name="iterates">The iterates.</param>
    /// <param name="domain">The points that can be evaluated.</param>
    /// <param name="seed">The seed of its choices.</param>
    /// <param name="model">
    /// Stages that measure each probe, call <c>Remember</c> and <c>FitSurrogate</c>, and choose a step.
    /// </param>
    /// <param name="known">What has been measured already, which shortens the first probe.</param>
    public static IObservable<Iterate> ProbeWhereUnsure(
        this IObservable<Iterate> iterates,
        Domain domain,
        Seed seed,
        Func<IObservable<Probe>, IObservable<Surrogate>> model,
        History? known = null)
    {
        Require.NotNull(iterates);
        Require.NotNull(model);
        var first = new ProbeSchedule(Require.NotNull(domain), seed, History.Empty).Knowing(known ?? History.Empty);
        return iterates
            .WithFeedback(
                first,
                ask: (schedule, at) => schedule.Ask(at) is var next ? (next, next.Probe) : default,
                stages: probes => model(probes.TakeWhile(probe => probe.Count > 0)),
                told: (schedule, surrogate) => schedule.Told(surrogate))
            .Select(surrogate => surrogate.At.Next(surrogate.Next));
    }
}
