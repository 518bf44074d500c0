namespace Spsa.Rx;

public static partial class Stages
{
    private const string ModelPointTopic = "model point";

    /// <summary>Gives the mean of all agents' models, at the mean of this agent's iterate and its peers'.</summary>
    /// <remarks>
    /// <c>TrackSum</c> gives a share of the sums of H, of b and of a weight of 1 from each agent, and the model is their ratio
    /// (Bof, Carli, Notarstefano, Schenato and Varagnolo, 2019). While there is no share, as just after a peer is forgotten, the
    /// last model stands. If the links round what is sent, the shares are averaged over the run.
    /// </remarks>
    public static IObservable<QuadraticModel> PoolModels(this IObservable<QuadraticModel> models, Node node)
    {
        var d = Require.NotNull(node).Block.Length;
        var mixed = node.Exchange(ModelPointTopic, Require.NotNull(models), model => model.At.X, AtMeanPoint, _ => d);
        return mixed.Publish(own =>
        {
            var shares = own.Select(ModelPool.Terms).TrackSum(node, ModelPool.LengthOf(d));
            return own.Zip(shares).MapFold(new ModelPool(), (pool, one) => pool.After(one.First, one.Second.Value));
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

/// <summary>What <c>PoolModels</c> remembers. The terms are a weight, a check number, H, b and the widths, end to end.</summary>
internal sealed record ModelPool
{
    // Every agent sends this multiple of its weight. A share that is off by more than the tolerance was rounded on the way.
    private const double Check = 1 / Math.PI;
    private const double CheckTolerance = 1e-7;
    private const int Header = 2;

    // A share of less weight is mostly the rounding of the running sums.
    private const double LeastWeight = 1e-6;

    // Rounded shares count by the square of their number, so that the first are soon forgotten.
    private const double Recency = 3;

    private Vec Share { get; init; }

    private Vec Mean { get; init; }

    private long RoundedShares { get; init; }

    public static int LengthOf(int variables) => Header + SymmetricMatrix.EntriesOf(variables) + (2 * variables);

    // The model stands through a failure, so the tracker is told of none.
    public static Gradient Terms(QuadraticModel model) =>
        new(new(model.At.X, model.At.Step), Vec.Concat([1, Check], model.Hessian.Lower, model.Linear, model.Widths));

    public (ModelPool Next, QuadraticModel Pooled) After(QuadraticModel own, Vec share)
    {
        var rounded = RoundedShares > 0 || Math.Abs(share[1] - (Check * share[0])) > CheckTolerance;
        var weight = Recency / (RoundedShares + Recency);
        var smooth = RoundedShares > 0 ? Share.AddScaled(weight, share - Share) : share;
        var mean = smooth[0] > LeastWeight ? smooth / smooth[0] : Mean;
        var next = this with { Share = smooth, Mean = mean, RoundedShares = rounded ? RoundedShares + 1 : 0 };
        return (next, mean.Length == 0 ? own : WithTerms(own, mean));
    }

    private static QuadraticModel WithTerms(QuadraticModel own, Vec terms)
    {
        var d = own.Hessian.Size;
        var entries = SymmetricMatrix.EntriesOf(d);
        return own with
        {
            Hessian = new(d, terms.Slice(Header, entries)),
            Linear = terms.Slice(Header + entries, d),
            Widths = terms.Slice(Header + entries + d, d).Map(Math.Abs),
        };
    }
}
