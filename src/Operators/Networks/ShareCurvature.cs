namespace Spsa.Rx;

public static partial class Stages
{
    private const string CurvatureTopic = Outbox.Exact + "curvature";
    private const int UpdatesPerCurvatureSent = 8;
    private const double CurvatureKeptPerHop = 0.8;

    /// <summary>Lets an automatic gain allow for the peers' curvature too, as a step on their gradients must.</summary>
    /// <remarks>
    /// The largest curvature spreads, one number in eight updates, and fades at each hop so that it can also fall. With another
    /// gain this does nothing.
    /// </remarks>
    public static IObservable<Gradient> ShareCurvature(this IObservable<Gradient> gradients, Node node, Gain gain)
    {
        if (!Require.NotNull(gain).IsAuto)
        {
            return gradients;
        }

        var outbox = Require.NotNull(node).Outbox(CurvatureTopic);
        return node.Hear(CurvatureTopic, gradients, _ => 1).Select(WithLargestCurvature).Do(g =>
        {
            if (g.Curvature != 0 && g.At.Step % UpdatesPerCurvatureSent == 0)
            {
                outbox.Send(node.Stamped([g.Curvature]));
            }
        });
    }

    // A curvature of 0 is one that has not been measured.
    private static Gradient WithLargestCurvature(Heard<Gradient> heard)
    {
        var largest = heard.Item.Curvature;
        foreach (var message in heard.Messages)
        {
            if (message.Value is [var theirs])
            {
                largest = Math.Max(largest, CurvatureKeptPerHop * theirs);
            }
        }

        return heard.Item.Curvature == 0 ? heard.Item : heard.Item with { Curvature = largest };
    }
}
