namespace Spsa.Rx;

/// <summary>What <c>PoolModels</c> remembers. The terms are a weight, a check number, H, b and the widths, end to end.</summary>
/// <remarks>
/// An agent's change of model is all in its own share at first, and a share's weight can be tiny after a few lost messages. So
/// one share can be far from any mean of the models. They are added up over a window, and two windows in a row must agree.
/// </remarks>
internal sealed record ModelPool(int Variables)
{
    private const int Window = 8;

    // Two windows agree if their models differ by at most this share, and the weight has kept at least that one.
    private const double Tolerance = 0.1;
    private const double KeptWeight = 0.25;

    // Less weight than this is mostly the rounding of the running sums.
    private const double LeastWeight = 1e-6;

    // Every agent sends this multiple of its weight. A sum that is off by more than the tolerance was rounded on the way.
    private const double Check = 1 / Math.PI;
    private const double CheckTolerance = 1e-6;
    private const int Header = 2;

    // Rounded windows count by the square of their number, so that the first are soon forgotten.
    private const double Recency = 3;

    /// <summary>The sum of the shares in this window so far.</summary>
    private Vec Sum { get; init; }

    private int Count { get; init; }

    /// <summary>The last window's sum, or the mean of those that were rounded.</summary>
    private Vec Before { get; init; }

    private long RoundedWindows { get; init; }

    private QuadraticModel? Steady { get; init; }

    /// <summary>The agent's own rounds in this window, and the earlier ones that the steady model has yet to take in.</summary>
    /// <remarks>They are held back with it, so that the trust region does not move on while the model stands.</remarks>
    private (LastRound? Recent, LastRound? Earlier) Waiting { get; init; }

    private long Rounds { get; init; }

    public static int LengthOf(int variables) => Header + SymmetricMatrix.EntriesOf(variables) + (2 * variables);

    // The model stands through a failure, so the tracker is told of none.
    public static Gradient Terms(QuadraticModel model) =>
        new(new(model.At.X, model.At.Step), Vec.Concat([1, Check], model.Hessian.Lower, model.Linear, model.Widths));

    public (ModelPool Next, QuadraticModel Pooled) After(QuadraticModel own, Vec share)
    {
        var sum = Count == 0 ? share : Sum + share;
        var recent = own.Own.Number == Rounds ? Waiting.Recent : LastRound.Joined(Waiting.Recent, own.Own);
        var added = this with { Sum = sum, Count = Count + 1, Waiting = (recent, Waiting.Earlier), Rounds = own.Own.Number };
        var next = added.Count < Window ? added : added.Closed(own);
        return (next, next.Steady is { } steady ? steady with { At = own.At } : new(own.At));
    }

    // In each variable, the change of the slope here and of its rise over a width, against the size of those.
    private static bool Agree(QuadraticModel before, QuadraticModel now)
    {
        var (slopeBefore, slope) = (before.SlopeAt(now.At.X), now.SlopeAt(now.At.X));
        return Enumerable.Range(0, slope.Length).All(i =>
        {
            var width = now.Own.Widths[i] > 0 ? now.Own.Widths[i] : now.Widths[i];
            var change = Math.Abs(slope[i] - slopeBefore[i]) + (width * Math.Abs(now.Hessian[i, i] - before.Hessian[i, i]));
            var size = Math.Abs(slope[i]) + (width * Math.Abs(now.Hessian[i, i]));
            return change <= Tolerance * size;
        });
    }

    private ModelPool Closed(QuadraticModel own)
    {
        var rounded = RoundedWindows > 0 || Math.Abs(Sum[1] - (Check * Sum[0])) > CheckTolerance;
        var sum = RoundedWindows > 0 ? Before.AddScaled(Recency / (RoundedWindows + Recency), Sum - Before) : Sum;
        var next = this with
        {
            Count = 0,
            Before = sum,
            RoundedWindows = rounded ? RoundedWindows + 1 : 0,
            Waiting = (null, LastRound.Joined(Waiting.Earlier, Waiting.Recent)),
        };
        var hasWeight = Before.Length > 0 && Before[0] > LeastWeight && sum[0] > KeptWeight * Before[0];
        if (!hasWeight)
        {
            return next;
        }

        var model = ModelOf(own, sum);
        var steady = model with { Own = Waiting.Earlier ?? Steady?.Own ?? own.Own };
        return Agree(ModelOf(own, Before), model) ? next with { Steady = steady, Waiting = (null, Waiting.Recent) } : next;
    }

    private QuadraticModel ModelOf(QuadraticModel own, Vec sum)
    {
        var terms = sum / sum[0];
        var entries = SymmetricMatrix.EntriesOf(Variables);
        return own with
        {
            Hessian = new(Variables, terms.Slice(Header, entries)),
            Linear = terms.Slice(Header + entries, Variables),
            Widths = terms.Slice(Header + entries + Variables, Variables).Map(Math.Abs),
        };
    }
}
