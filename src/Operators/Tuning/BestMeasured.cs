namespace Spsa.Rx;

/// <summary>An answer from the evaluations alone, for when the search that chose them cannot be trusted.</summary>
internal static class BestMeasured
{
    /// <summary>The point with the best mean when its error counts against it, of those nearest to the requirements.</summary>
    /// <remarks>
    /// The luckiest of N points gains about √(2 ln N) standard errors, so each is charged that many.
    /// Duels give values only as leads over the start, so there a point must have beaten that repeatedly.
    /// </remarks>
    /// <param name="evaluations">All that were made or given.</param>
    /// <param name="otherwise">The answer if there is no such point. It supplies the counts.</param>
    /// <param name="goal">The run's goal.</param>
    /// <param name="start">The run's first start.</param>
    /// <param name="options">The run's settings.</param>
    public static Answer Among(
        IEnumerable<Evaluation> evaluations, Answer otherwise, Goal goal, Vec start, OptimizeOptions options)
    {
        var space = Space.Of(options.Describe(start), start, options.Constraints);
        var sign = goal == Goal.Maximize ? -1 : 1;
        var measured = evaluations.Where(one => one.Failure is null).ToList();
        var values = options.Duels ? measured.SelectMany(duel => Lead(duel, start)) : WithoutInstanceEffects(measured);
        var points = values.GroupBy(one => one.X).Where(at => space.Allows(at.Key)).Select(Mean.Of).ToList();
        var repeats = points.Sum(point => point.Count - 1);
        var noise = Math.Sqrt(points.Sum(point => point.Squares) / Math.Max(1, repeats));
        var errors = Math.Sqrt(2 * Math.Log(Math.Max(2, points.Count)));
        double Cautious(Mean point) => (sign * point.Value) + (errors * noise / Math.Sqrt(point.Count));
        double Violation(Mean point) =>
            options.Requirements.Zip(point.Outputs, (limit, output) => Math.Max(0, limit.Excess(output))).Sum();
        var best = points
            .Where(point => !options.Duels || (point.Count > 1 && Cautious(point) < 0))
            .MinBy(point => (Violation(point), Cautious(point), sign * point.Value));
        return best is null ? otherwise : otherwise with
        {
            X = best.X,
            Value = best.Value,
            Requirements = [.. options.Requirements.Select((one, j) => new RequirementResult(one, best.Outputs[j], double.NaN))],
        };
    }

    // Otherwise the best point would be one that met an easy instance.
    private static IEnumerable<Evaluation> WithoutInstanceEffects(List<Evaluation> measured)
    {
        var means = measured.Where(one => one.Instance is not null)
            .GroupBy(one => one.Instance!, one => one.Value)
            .ToDictionary(values => values.Key, values => new Replications(values).Mean);
        var overall = new Replications(means.Values).Mean;
        return measured.Select(one => one.Instance is { } name ? one with { Value = one.Value - means[name] + overall } : one);
    }

    private static IEnumerable<Evaluation> Lead(Evaluation duel, Vec start) => duel switch
    {
        _ when duel.Against == start => [duel],
        _ when duel.X == start => [duel with { X = duel.Against, Value = -duel.Value }],
        _ => [],
    };

    /// <summary>The evaluations at one point, with the sum of their values' squared deviations.</summary>
    private sealed record Mean(Vec X, int Count, double Value, double Squares, Vec Outputs)
    {
        public static Mean Of(IGrouping<Vec, Evaluation> at)
        {
            var value = new Replications(at.Select(one => one.Value)).Mean;
            var outputs = at.First().Outputs.Select((_, j) => new Replications(at.Select(one => one.Outputs[j])).Mean);
            return new(at.Key, at.Count(), value, at.Sum(one => Math.Pow(one.Value - value, 2)), [.. outputs]);
        }
    }
}
