namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Lets an automatic gain allow for the peers' curvature too, as a step on their gradients must. With another gain it does nothing.</summary>
    /// <remarks>The largest curvature spreads, one number in eight updates, and fades at each hop so that it can also fall.</remarks>
    public static IObservable<Gradient> ShareCurvature(this IObservable<Gradient> gradients, Node node, Gain gain) =>
        Require.NotNull(gain).IsAuto ? Observable.Defer(() => LargestCurvature(gradients, Require.NotNull(node))) : gradients;

    private static IObservable<Gradient> LargestCurvature(IObservable<Gradient> gradients, Node node)
    {
        const string Topic = Outbox.Exact + "curvature";
        const int Every = 8;
        var outbox = node.Outbox(Topic);
        return node.Hear(Topic, gradients, _ => 1, (g, heard) =>
        {
            if (g.Curvature == 0)
            {
                return g;
            }

            var largest = g.Curvature;
            foreach (var one in heard)
            {
                largest = one.Value is [var theirs] ? Math.Max(largest, 0.8 * theirs) : largest;
            }

            if (g.At.Step % Every == 0)
            {
                outbox.Send(node.Stamped([largest]));
            }

            return g with { Curvature = largest };
        });
    }
}
