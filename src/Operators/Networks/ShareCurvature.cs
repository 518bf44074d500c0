namespace Spsa.Rx;

public static partial class Stages
{
    // A step on others' gradients must allow for their curvature too. The largest spreads, and fades at each hop so that it can also fall.
    private static IObservable<Gradient> ShareCurvature(this IObservable<Gradient> gradients, Node node)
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
