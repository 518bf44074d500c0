namespace Spsa.Rx;

/// <summary>A second search, of the real parameters alone, that takes every other turn while the whole numbers stay the same.</summary>
/// <remarks>A whole number must move by 1 to be probed at all, and what that does can drown the real parameters' slopes.</remarks>
internal sealed class RealPolish
{
    // The cycles after which the whole numbers count as settled, and the second search as better than its start.
    private const int Patience = 3;

    private (Vec Whole, double Since) settled;
    private long turns;

    public SearchContext? Search { get; private set; }

    /// <summary>The parameters that it has found, once it has had time to.</summary>
    public Vec? Answer => Search?.Cycles >= Patience ? Search.Space.Decode(Search.Answer) : default(Vec?);

    /// <summary>The second search, if it is its turn.</summary>
    public SearchContext? Turn() => Search is { Ended: false } && turns++ % 2 == 0 ? Search : null;

    /// <summary>Begins the second search or drops it, after a round of the main one.</summary>
    public void Review(SearchContext main, LocalModel model, Func<Space, Vec, SearchContext> begin)
    {
        var space = main.Space;
        if (space.MinRadius.IsWithin(0) || !space.MinRadius.Contains(0))
        {
            return;
        }

        var x = space.Decode(main.Answer);
        if (x.Map(space.ByParameter(space.MinRadius), (value, reach) => reach > 0 ? value : 0) is var whole && whole != settled.Whole)
        {
            (settled, Search) = ((whole, main.Cycles), null);
        }

        // Where the noise is what hides the slopes, a second search would only take half the evaluations.
        var rise = model.Curvature * Math.Pow(model.Design.Plan.Radius, 2) * x.Length / 2;
        Search ??= main.Cycles >= settled.Since + Patience && rise > 10 * model.Noise ? begin(space.WithWholeFixed(x), x) : null;
    }
}
