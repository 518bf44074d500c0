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
        double Pessimistic(Vec x)
        {
            var belief = process.At(surrogate.Region.Features(x));
            return belief.Mean + (caution * belief.Sd);
        }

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
        var best = candidates.Least(Pessimistic, known.Append(surrogate.Next).MinBy(Pessimistic), (int)Knob.Of("BestTurns", 2), (int)Knob.Of("BestCount", 10));
        return surrogate.Domain.Equations.Length > 0 ? best : surrogate.Unseen.Aggregate(best, (x, i) => Undrifted(surrogate, x, i));
    }

    // A coordinate that shows no effect goes back to its start, unless that is probably worse.
    private static Vec Undrifted(Surrogate surrogate, Vec x, int coordinate)
    {
        var back = Vec.Generate(x.Length, i => i == coordinate ? surrogate.Origin[i] : x[i]);
        var (loss, sd) = surrogate.Process!.Difference(surrogate.Region.Features(back), surrogate.Region.Features(x));
        return loss < Knob.Of("Undrift", 0.5) * sd && sd < surrogate.Process.Noise ? back : x;
    }
}
