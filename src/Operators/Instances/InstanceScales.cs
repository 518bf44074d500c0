using System.Collections.Immutable;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>How each instance's values follow their mean over all instances: value = offset + scale · mean.</summary>
/// <remarks>
/// This puts values from different instances in the same units. Each instance's share of the mean is in proportion to its scale.
/// </remarks>
internal sealed record InstanceScales
{
    // An instance is never taken to be further than this factor from the mean.
    private const double Furthest = 1e4;

    // That values scatter in proportion to their size counts as much as two instances that differ so much in logarithm.
    private const double PriorLeverage = 2;

    public static InstanceScales None { get; } = new();

    private ImmutableDictionary<string, Line> Lines { get; init; } = ImmutableDictionary<string, Line>.Empty;

    /// <summary>Fits these sites' instances again, to a model of the mean: backfitting (Buja and others, 1989).</summary>
    /// <param name="sites">The sites.</param>
    /// <param name="mean">The last model of the mean, if there is one.</param>
    public InstanceScales After(IReadOnlyList<Site> sites, Func<Vec, double>? mean)
    {
        // The model is fitted to what these scales give, so one wild prediction would feed itself unless it were held in range.
        Vec known = [.. sites.Select(site => Rescaled(site).Value).Where(double.IsFinite).DefaultIfEmpty()];
        var (least, most) = (known.Min(), known.Max());
        var values = (
            from site in sites
            let expected = Math.Clamp(mean?.Invoke(site.X) ?? 0, least, most)
            where double.IsFinite(expected)
            from one in site.Evaluations
            where one.Instance is not null && double.IsFinite(one.Value)
            select (one.Instance, one.Value, Expected: expected)).ToList();
        if (values.Count == 0)
        {
            return this;
        }

        var overall = values.Average(one => one.Value);
        var samples = values.GroupBy(one => one.Instance).Select(group => new Sample(
            group.Key,
            group.Average(one => one.Value),
            mean is null ? overall : group.Average(one => one.Expected),
            group.Select(one => one.Value).StandardDeviation())).ToList();
        var oneSign = values.TrueForAll(one => one.Value >= 0) || values.TrueForAll(one => one.Value <= 0);
        var power = oneSign ? Power(samples) : 0;
        var lines = Lines.SetItems(samples.Select(sample => KeyValuePair.Create(sample.Instance, sample.Line(power))));

        // The mean of the instances' lines must be the mean itself. They are summed by name, to replay exactly.
        var inOrder = lines.OrderBy(one => one.Key, StringComparer.Ordinal).Select(one => one.Value).ToList();
        var (offset, scale) = (inOrder.Average(line => line.Offset), inOrder.Average(line => line.Scale));
        Line Centred(Line line) => new(line.Offset - (line.Scale / scale * offset), line.Scale / scale);
        return new() { Lines = lines.ToImmutableDictionary(one => one.Key, one => Centred(one.Value)) };
    }

    /// <summary>A site with its value in the units of the mean.</summary>
    public Site Rescaled(Site site)
    {
        var worked = Array.FindAll(site.Evaluations, one => double.IsFinite(one.Value));
        if (worked.Length == 0)
        {
            return site;
        }

        // The more an instance weighs, the further it may differ from the rest, so that its own values decide its shape.
        var total = worked.Sum(one => LineOf(one).Scale);
        var instances =
            from one in worked
            group LineOf(one).Scale by one.Instance into scales
            let own = Math.Max(1, scales.First())
            select (scales.Key, own * scales.Sum() / total, Lines.IsEmpty ? 0 : own * scales.First() / Lines.Count);
        return site.Revalued(worked.Sum(one => one.Value - LineOf(one).Offset) / total) with { Instances = [.. instances] };
    }

    // The slope of the logarithm of the scatter on that of the size (Box and Cox, 1964): 0 if instances add, 1 if they multiply.
    private static double Power(List<Sample> samples)
    {
        var scattered = samples.Where(one => one.Scatter > 0);
        var logs = scattered.Select(one => (X: Math.Log(one.Ratio), Y: Math.Log(one.Scatter))).ToList();
        var centre = logs.Select(one => one.X).Mean();
        var slope = (logs.Sum(one => (one.X - centre) * one.Y) + PriorLeverage)
            / (logs.Sum(one => Math.Pow(one.X - centre, 2)) + PriorLeverage);
        return Math.Clamp(slope, 0, 1);
    }

    private Line LineOf(Evaluation one) => one.Instance is { } name && Lines.TryGetValue(name, out var line) ? line : new(0, 1);

    private readonly record struct Line(double Offset, double Scale);

    private sealed record Sample(string Instance, double Mean, double Expected, double Scatter)
    {
        public double Ratio => Mean == Expected ? 1 : Math.Clamp(Math.Abs(Mean / Expected), 1 / Furthest, Furthest);

        public Line Line(double power) => Math.Pow(Ratio, power) is var scale ? new(Mean - (scale * Expected), scale) : default;
    }
}
