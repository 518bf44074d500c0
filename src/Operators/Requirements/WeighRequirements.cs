namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Adds to each value a price for its outputs, and learns the prices that just meet the requirements.</summary>
    /// <remarks>
    /// This is the augmented Lagrangian (Rockafellar, 1974), whose multipliers move a little after every measurement. They come
    /// to rest where each output's mean is at its limit, so noise leaves no bias, as it would under a fixed penalty.
    /// Without requirements it changes nothing. <c>FitSurrogate</c> has no need of it, as it models each output itself.
    /// </remarks>
    /// <param name="measurements">What <c>Measure(search)</c> gave.</param>
    /// <param name="search">The search, whose surrogate, if it had one, gives the first prices.</param>
    public static IObservable<Measurement> WeighRequirements(this IObservable<Measurement> measurements, SearchContext search)
    {
        Require.NotNull(search);
        Multiplier[] First() => [.. (search.Surrogate?.Outputs?.Multipliers ?? []).Select(price => new Multiplier(price))];
        return Observable.Defer(() => Require.NotNull(measurements)
            .Scan((Multipliers: First(), Weighed: default(Measurement)), (last, measured) => Weighed(last.Multipliers, measured))
            .Select(state => state.Weighed));
    }

    private static (Multiplier[] Next, Measurement Weighed) Weighed(Multiplier[] multipliers, Measurement measured)
    {
        if (measured.Excesses is not { Length: > 0 } excesses)
        {
            return (multipliers, measured);
        }

        var (values, dimension) = (measured.Values, measured.At.X.Length);
        Multiplier Next(Vec excess, int j) => (multipliers.ElementAtOrDefault(j) ?? new(0)).After(values, excess, dimension);
        Multiplier[] next = [.. excesses.Select(Next)];
        var weighed = excesses.Index().Aggregate(values, (sum, one) => sum + one.Item.Map(next[one.Index].Penalty));
        return (next, measured with { Values = weighed });
    }
}
