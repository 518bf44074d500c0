namespace Spsa.Rx;

public static partial class Stages
{
    // The search for the best point begins from so many of the lowest sites.
    private const int LowestSites = 10;

    /// <summary>Moves to the point that is best even when the model's doubt counts against it (Acerbi and Ma, 2017).</summary>
    /// <remarks>
    /// It stays within the surrogate's region, and nears a bound by shares of the way. Beside a wall of failures it takes only
    /// a point that has worked. Where others show an effect, a coordinate that does not keeps near its start.
    /// Under requirements it takes the best point that meets them, when the doubt counts against each too.
    /// </remarks>
    /// <param name="surrogates">The surrogates.</param>
    /// <param name="caution">How many standard errors count against a point.</param>
    public static IObservable<Surrogate> StepToBest(this IObservable<Surrogate> surrogates, double caution = 1)
    {
        Require.That(caution >= 0, caution, "0 or more");
        return Require.NotNull(surrogates).Select(surrogate => surrogate switch
        {
            { Process: null } => surrogate,
            { Outputs: not null } => surrogate with { Next = FeasibleStep.Best(surrogate, caution) },
            _ => surrogate with { Next = BestOf(surrogate, surrogate.Process, caution) },
        });
    }

    private static Vec BestOf(Surrogate surrogate, GaussianProcess process, double caution)
    {
        double Pessimistic(Vec x)
        {
            var belief = process.At(surrogate.Region.Features(x));
            return belief.Mean + (caution * belief.Sd);
        }

        var believed = process.Data.Where(site => !site.IsWild).OrderBy(site => site.Fitted).Select(site => site.X);
        var lowest = believed.Where(surrogate.IsSafe).Take(LowestSites).ToList();
        if (surrogate.Wall is not null && lowest.Count > 0)
        {
            return lowest.MinBy(Pessimistic);
        }

        var candidates = new Candidates(surrogate, new Seed(surrogate.History.Total));
        var best = candidates.Least(Pessimistic, lowest.Append(surrogate.Region.Centre).MinBy(Pessimistic), turns: 1);

        // Effects that are each too slight to show may add up, so every way back is held against the best point itself.
        var tidies = surrogate.Domain.Equations.Length == 0 && !surrogate.Shown.IsEmpty;
        return tidies ? surrogate.Unseen.Aggregate(best, Undrifted) : best;

        Vec Undrifted(Vec x, int coordinate)
        {
            bool IsAsGood(Vec back)
            {
                var (loss, sd) = process.Difference(surrogate.Region.Features(back), surrogate.Region.Features(best));
                return loss < sd && sd < process.Noise;
            }

            double[] ways = [surrogate.Origin[coordinate], (surrogate.Origin[coordinate] + x[coordinate]) / 2];
            return ways.Select(value => x.With(coordinate, surrogate.Domain.Nearest(coordinate, value)))
                .FirstOrDefault(IsAsGood, x);
        }
    }
}
