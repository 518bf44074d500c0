namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Steps to the model's least point within the bounds, and within a trust region about its measurements.</summary>
    /// <remarks>
    /// The region is a box, measured in each variable's own width. It grows while the agent's own model foresees its next round
    /// well, and shrinks when that goes badly or fails. A model that is singular or not convex is damped until it is neither.
    /// </remarks>
    public static IObservable<Iterate> StepToMinimum(this IObservable<QuadraticModel> models, Box? bounds = null) =>
        models.MapFold(new TrustBox(bounds), (trust, model) => trust.After(model));
}
