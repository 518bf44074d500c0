using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>Moves an answer by as much as fresh evaluations have shown it to lie off its limits, beyond them or within.</summary>
internal static class LimitCorrection
{
    // The late evaluations are the later half, but no more than this many.
    private const int MostEvaluations = 5000;

    // A limit binds if this share of them broke it.
    private const double Broken = 0.05;

    // A step by slopes is at most this many times as long as a usual probe. Further out they say nothing.
    private const double Furthest = 3;

    /// <summary>The excesses, with 0 for room within a limit that does not bind, since there is nothing to gain by it.</summary>
    public static Vec Binding(History history, Vec excesses)
    {
        var late = Late(history);
        bool Binds(int j) => late.Count(one => one.Outputs[j] > 0) > Broken * late.Count;
        return [.. excesses.Select((excess, j) => excess > 0 || Binds(j) ? excess : 0)];
    }

    /// <summary>The best point of models that have these excesses at x. It is x if none comes near the limits.</summary>
    public static Vec ByModels(Surrogate surrogate, Vec x, Vec excesses)
    {
        double Margin(double excess, int j) => (excess, surrogate.Outputs!.Level(j + 1, x, caution: 0)) switch
        {
            (0, var modelled) => Math.Min(0, -modelled),
            (_, var modelled) => excess - modelled,
        };

        var models = surrogate.Outputs! with { Margins = [.. excesses.Select(Margin)] };
        var best = FeasibleStep.Best(surrogate with { Outputs = models, Next = x }, caution: 0);
        var (before, after) = (models.Violation(x, caution: 0), models.Violation(best, caution: 0));
        return 2 * after <= before ? best : x;
    }

    /// <summary>The shortest step, in the spread of the late probes, that a regression on each coordinate calls for.</summary>
    public static Vec BySlopes(History history, Domain domain, Vec x, Vec excesses)
    {
        var late = Late(history);
        var columns = x.Select((_, i) => late.ConvertAll(one => one.X[i])).ToList();
        Vec variances = [.. columns.Select((column, i) => domain.Choices.Contains(i) ? 0 : column.Variance())];
        Vec Step(double excess, int j)
        {
            var outputs = late.ConvertAll(one => one.Outputs[j]);
            Vec covariances = [.. columns.Select((column, i) => variances[i] > 0 ? column.Covariance(outputs) : 0)];
            var explained = covariances.Select((one, i) => variances[i] > 0 ? one * one / variances[i] : 0).Sum();
            var isNear = Math.Abs(excess) < Furthest * Math.Sqrt(explained * x.Length);
            return isNear ? -excess / explained * covariances : 0 * x;
        }

        return excesses.Select(Step).Aggregate(x, (point, step) => point + step);
    }

    private static List<Evaluation> Late(History history) =>
        [.. history.All.TakeLast(Math.Min(history.All.Count / 2, MostEvaluations)).Where(one => one.Outputs.Length > 0)];
}
