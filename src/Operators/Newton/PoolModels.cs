namespace Spsa.Rx;

public static partial class Stages
{
    private const string ModelPointTopic = "model point";

    /// <summary>Gives the mean of all agents' models, at the mean of this agent's iterate and its peers'.</summary>
    /// <remarks>
    /// <c>TrackSum</c> gives a share of the sums of H, of b and of a weight of 1 from each agent, and the model is their ratio
    /// (Bof, Carli, Notarstefano, Schenato and Varagnolo, 2019). A large change upsets the shares until it has spread, so the
    /// last model stands until they are steady, and the first is flat. If the links round what is sent, the shares are averaged
    /// over the run. An agent with no peers keeps its own model.
    /// </remarks>
    public static IObservable<QuadraticModel> PoolModels(this IObservable<QuadraticModel> models, Node node)
    {
        var d = Require.NotNull(node).Block.Length;
        var hops = node.Topology.Hops;
        Require.That(hops == 1, hops, "1, since a running sum is not relayed");
        Require.NotNull(models);
        if (node.Peers.Count == 0 && node.Topology.Listeners(node.Index).Length == 0)
        {
            return models;
        }

        var mixed = node.Exchange(ModelPointTopic, models, model => model.At.X, AtMeanPoint, _ => d);
        return mixed.Publish(own =>
        {
            var shares = own.Select(ModelPool.Terms).TrackSum(node, ModelPool.LengthOf(d));
            return own.Zip(shares).MapFold(new ModelPool(d), (pool, one) => pool.After(one.First, one.Second.Value));
        });
    }

    private static QuadraticModel AtMeanPoint(QuadraticModel model, ReadOnlySpan<Message<Vec>> heard)
    {
        var (sum, count) = (model.At.X, 1);
        foreach (var message in heard)
        {
            if (message.Value.Length > 0)
            {
                sum += message.Value;
                count++;
            }
        }

        return model with { At = model.At with { X = sum / count } };
    }
}
