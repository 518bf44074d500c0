namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>
    /// Steps to where the optimum is believed to be, and probes as widely as that is in doubt. It needs no gain.
    /// </summary>
    /// <remarks>
    /// Several Kalman filters follow the gradient, each for an optimum that wanders at another pace, from none to a reach in a
    /// round. They are weighed by how well they predict the slopes (interacting multiple models; Blom and Bar-Shalom, 1988). So
    /// the past is forgotten as fast as the optimum moves. The probes then cost about as much as the remaining error does.
    /// </remarks>
    /// <param name="models">The rounds.</param>
    /// <param name="reach">The settings' units: a change of this size in any of them should matter about alike.</param>
    public static IObservable<OnlineModel> FollowOptimum(this IObservable<OnlineModel> models, Vec reach)
    {
        Require.That(reach.Length > 0 && reach.IsFinite && reach.Min() > 0, reach, "finite numbers above 0");
        return models.MapFold(new OptimumFilter(reach), (filter, model) => filter.After(model));
    }
}
