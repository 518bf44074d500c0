using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>Finds a point near one that was seen to break a limit, at which each excess is lower by as much as was seen.</summary>
internal static class Retreat
{
    // The slopes are those of the later half of the evaluations, but of no more than this many.
    private const int MostEvaluations = 5000;

    /// <summary>The best point of a surrogate's models, once they agree with what was seen. It stays if none is safer.</summary>
    public static Vec ByModels(Surrogate surrogate, Vec x, Vec excesses)
    {
        var models = surrogate.Outputs!;
        var margins = Vec.Generate(excesses.Length, j => Math.Max(0, excesses[j] - models.Level(j + 1, x, caution: 0)));
        var corrected = surrogate with { Outputs = models with { Margins = margins }, Next = x };
        var best = Stages.BestFeasible(corrected, caution: 0);
        return 2 * corrected.Outputs.Score(best, 0).Violation < corrected.Outputs.Score(x, 0).Violation ? best : x;
    }

    /// <summary>The shortest step, in the spread of the late probes, that a regression on each coordinate calls for.</summary>
    public static Vec BySlopes(History history, Vec x, Vec excesses)
    {
        var late = history.All.TakeLast(Math.Min(history.All.Count / 2, MostEvaluations)).Where(one => one.Outputs.Length > 0).ToList();
        var columns = x.Select((_, i) => late.ConvertAll(one => one.X[i])).ToList();
        Vec variances = [.. columns.Select(column => column.Variance())];
        Vec Step(int j)
        {
            var outputs = late.ConvertAll(one => one.Outputs[j]);
            Vec covariances = [.. columns.Select((column, i) => variances[i] > 0 ? column.Covariance(outputs) : 0)];
            var explained = covariances.Select((one, i) => variances[i] > 0 ? one * one / variances[i] : 0).Sum();

            // Further than the probes have reached, their slopes say nothing.
            var reach = Math.Sqrt(explained * x.Length);
            return explained > 0 && excesses[j] < 3 * reach ? -excesses[j] / explained * covariances : 0 * x;
        }

        return Enumerable.Range(0, excesses.Length).Where(j => excesses[j] > 0).Aggregate(x, (point, j) => point + Step(j));
    }
}
