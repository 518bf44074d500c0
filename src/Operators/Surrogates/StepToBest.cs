namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Moves to the point that is best even when the model's doubt counts against it (Acerbi and Ma, 2017).</summary>
    /// <remarks>It stays within the surrogate's region and domain. Beside a wall of failures it takes only a point that has worked.</remarks>
    /// <param name="surrogates">The surrogates.</param>
    /// <param name="caution">How many standard errors count against a point.</param>
    public static IObservable<Surrogate> StepToBest(this IObservable<Surrogate> surrogates, double caution = 1)
    {
        Require.That(caution >= 0, caution, "0 or more");
        return Require.NotNull(surrogates).Select(surrogate => surrogate with { Next = BestOf(surrogate, caution) });
    }

    private static Vec BestOf(Surrogate surrogate, double caution)
    {
        if (surrogate.Process is not { } process)
        {
            return surrogate.Next;
        }

        caution = Knob.Of("Caution", caution);
        double Pessimistic(Vec x) => process.At(surrogate.Region.Features(x)) is var belief ? belief.Mean + (caution * belief.Sd) : 0;
        var inside = process.Data.Where(one => surrogate.Domain.Holds(one.X)).ToList();
        if (Knob.Of("ExactBest", 0) > 0 && !surrogate.History.Repeats.Noisy && inside.Count > 0)
        {
            return inside.MinBy(one => one.Value).X;
        }

        var known = inside.Where(one => one.Excess <= 0).OrderBy(one => one.Fitted).Take(10).Select(one => one.X).ToList();
        if (surrogate.Wall is not null && known.Count > 0)
        {
            return known.MinBy(Pessimistic);
        }

        var candidates = new Candidates(surrogate, new Seed(surrogate.History.All.Count));
        return candidates.Least(Pessimistic, known.Append(surrogate.Next).MinBy(Pessimistic), (int)Knob.Of("BestTurns", 2), (int)Knob.Of("BestCount", 10));
    }
}
