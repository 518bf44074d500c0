using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>A value, such as the 0 of a broken program, that keeps coming at random places and far from all the others.</summary>
/// <param name="Value">The value.</param>
/// <param name="IsDropped">
/// Whether it is better than the others, and so is taken for a failure. A worse one may be an honest loss.
/// </param>
internal sealed record FalseValue(double Value, bool IsDropped)
{
    private const int Inspected = 200;
    private const int LeastCount = 3;

    /// <summary>The one among the latest evaluations, if there is one.</summary>
    public static FalseValue? Among(IReadOnlyList<Evaluation> history)
    {
        var latest = Enumerable.Range(0, history.Count)
            .TakeLast(Inspected)
            .Select(k => history[k])
            .Where(one => one.Failure is null)
            .ToList();
        var levels = latest.CountBy(one => one.Value).OrderByDescending(level => level.Value).ToList();

        // Values that often tie, such as counts, make a recurring one no surprise.
        if (levels is not [var (value, count), ..] || count < LeastCount || 2 * levels.Count < latest.Count)
        {
            return null;
        }

        // Those within the spread of their neighbours could be the end of an honest range, as a wait of 0 is.
        var distances = latest.Where(one => one.Value != value).Select(one => one.Value - value).ToList();
        var oneSided = distances.All(distance => distance > 0) || distances.All(distance => distance < 0);
        var sizes = distances.ConvertAll(Math.Abs);
        var isolated = sizes.Min() > sizes.Median() - sizes.Min();
        return oneSided && isolated && IsScattered(latest, value) ? new(value, distances[0] > 0) : null;
    }

    // If it belonged to a place, the nearest neighbours of its points would mostly have it too.
    private static bool IsScattered(List<Evaluation> latest, double value)
    {
        Evaluation Nearest(int k) => latest.Where((_, other) => other != k).MinBy(other => (other.X - latest[k].X).Norm());
        var own = Enumerable.Range(0, latest.Count).Where(k => latest[k].Value == value).ToList();
        return 2 * own.Count(k => Nearest(k).Value == value) < own.Count;
    }
}
