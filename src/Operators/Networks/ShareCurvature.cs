namespace Spsa.Rx;

public static partial class Stages
{
    private const string CurvatureTopic = "curvature";
    private const int UpdatesPerCurvatureSent = 8;
    private const double CurvatureKeptPerHop = 0.9;

    // A peer's gradient may come before its curvature. So at first that is sent at each update, and nothing moves until each
    // variable has been visited and there have been so many updates more.
    private const int UpdatesToHearCurvature = 16;

    /// <summary>Lets an automatic gain allow for the peers' curvature too, as a step on their gradients must.</summary>
    /// <remarks>
    /// It is sent at one update in eight. Among agents that share a vector the largest spreads, and fades at each hop so that it
    /// can also fall. Agents that own blocks add up their peers' for their own. With another gain this does nothing.
    /// </remarks>
    public static IObservable<Gradient> ShareCurvature(this IObservable<Gradient> gradients, Node node, Gain gain)
    {
        if (!Require.NotNull(gain).IsAuto)
        {
            return gradients;
        }

        var topic = Require.NotNull(node).Topic(CurvatureTopic, exact: true);
        Gradient Share(Heard<Gradient> heard)
        {
            var g = heard.Item;
            if (g.Curvature is not { } own)
            {
                return g;
            }

            var ownsBlock = own.ByCoordinate && own.Values.Length != node.Block.Length;
            var pooled = ownsBlock ? SummedOverBlock(own.Values, heard, node) : Largest(own, heard);
            var waiting = own.ByCoordinate && g.At.Step < own.Values.Length + UpdatesToHearCurvature;
            if (waiting || g.At.Step % UpdatesPerCurvatureSent == 0)
            {
                topic.Send(ownsBlock ? own.Values : pooled);
            }

            return g with { Curvature = own with { Values = waiting ? 0 * pooled : pooled } };
        }

        return topic.Hear(gradients, Heard<Gradient>.Copy).Select(Share);
    }

    // A peer with settings of its own may send one number where this agent has many, or the other way round.
    private static Vec Largest(Curvature own, Heard<Gradient> heard) => heard.Messages
        .Select(message => message.Value)
        .Where(theirs => theirs.Length > 0 && theirs.IsFinite)
        .Select(theirs => theirs.Length == own.Values.Length ? theirs : Vec.Repeat(theirs.Max(), own.Values.Length))
        .Aggregate(own.Values, (largest, theirs) => largest.Map(CurvatureKeptPerHop * theirs, Math.Max));

    private static Vec SummedOverBlock(Vec own, Heard<Gradient> heard, Node node)
    {
        var block = node.Block;
        Vec PartOf(Message<Vec> message) => message.Value.Length == node.ViewLength(message.From)
            ? node.BlockIn(message.From).Of(message.Value)
            : Vec.Repeat(message.Value.Max(), block.Length);

        var sum = heard.Messages
            .Where(message => message.Value.Length > 0 && message.Value.IsFinite)
            .Aggregate(block.Of(own), (total, message) => total + PartOf(message));
        return Vec.Concat(own[..block.Start], sum, own[(block.Start + block.Length)..]);
    }
}
