namespace Spsa.Rx;

/// <summary>Measures the search's answer afresh against the start, and falls back on the start if it is worse.</summary>
/// <param name="search">The search that has ended.</param>
/// <param name="start">The user's start.</param>
/// <param name="startValue">What the search first measured there, or NaN if it began elsewhere or failed.</param>
/// <param name="left">The evaluations that it may spend.</param>
/// <param name="options">Whether wild values are left out, and whether evaluations are duels.</param>
/// <param name="ask">Makes a round of points. Those in one group share a seed.</param>
internal sealed class Confirmation(RestartingSearch search, Vec start, double startValue, long left, OptimizeOptions options, Func<IEnumerable<(Vec X, Vec Against, int Group)>, Round> ask)
{
    private const int WithoutNoise = 3;

    private readonly List<double> atAnswer = [];
    private readonly List<double> atStart = [];

    // A few values cannot show how rare an event is, but the search's many can. What it saw one time in ten is not wild.
    private readonly double common = 3 * search.Counter.Latest.Spread(0.9);

    private readonly double failureRate = (double)search.Counter.Failed / Math.Max(1, search.Counter.Evaluations);

    /// <summary>The point to return.</summary>
    public Vec X { get; private set; } = search.X;

    public (double Mean, double StandardError, double Noise) Value { get; private set; }

    public Improvement Improvement { get; private set; } = Improvement.Unknown;

    /// <summary>Whether the search's answer failed or measured worse than the start.</summary>
    public bool Rejected { get; private set; }

    /// <summary>What the search has shown of each parameter.</summary>
    public Findings Findings { get; } = Findings.Of(search, options.TameOutliers);

    public bool NoSignal { get; private set; }

    /// <summary>Whether everything failed, at the start too, and more often than the search's failures can explain.</summary>
    public bool Broken { get; private set; }

    private EvaluationCounter Counter => search.Counter;

    // The search's own estimate steadies a small sample, unless a seed adds noise that it leaves out.
    private (double Variance, int Weight) Prior => search.Model?.Errors is { InSlope: 0, Independent: > 0 } noise && atAnswer.Count < 10
        ? (noise.Independent * noise.Independent, Math.Min(2 * noise.Samples, 4))
        : default;

    /// <summary>The evaluations to keep back: a tenth of a small budget, less of a large one, and next to none without noise.</summary>
    public static long Reserve(long budget, bool exact) => Math.Min(budget / 10, exact ? WithoutNoise : (long)(3 * Math.Sqrt(budget)));

    /// <summary>The rounds to evaluate. Each must be complete, and counted, before the next is taken.</summary>
    public IEnumerable<Round> Rounds() => options.Duels ? DuelRounds() : ValueRounds();

    // The two take turns to go first, so that an advantage in going first cancels.
    private IEnumerable<Round> DuelRounds()
    {
        if (left > 0 && X != start)
        {
            var round = ask(Enumerable.Range(0, (int)left).Select(k => k % 2 == 0 ? (X, start, k) : (start, X, k)));
            yield return round;
            atAnswer.AddRange(round.Evaluations.Select((one, k) => k % 2 == 0 ? one.Value : -one.Value));
            atStart.AddRange(atAnswer.Select(_ => 0.0));
        }

        Judge();
        Value = X == start ? (0, 0, double.NaN) : Value;
    }

    private IEnumerable<Round> ValueRounds()
    {
        // A search that began afresh at an earlier answer, with fewer evaluations than that one had, must be seen to beat it.
        if (search.From != start && search.From != X && Counter.Evaluations < 2 * Counter.Inherited && !Counter.Exact)
        {
            var round = left < 4 ? null : Spend(Turns(X, search.From, (int)Math.Max(1, left / 6)));
            if (round is not null)
            {
                yield return round;
            }

            X = round is not null && (Side(round, 0) - Side(round, 1)).Mean < 0 ? X : search.From;
        }

        // A parameter that showed no effect has only drifted. It goes back to its start, if that is seen to cost nothing.
        if (Undrifted() is var (tidy, pairs) && tidy != X && pairs > 0)
        {
            var round = Counter.Exact ? Spend([(tidy, 0)]) : Spend(Turns(tidy, X, pairs));
            yield return round;
            var loss = Counter.Exact ? null : Side(round, 0) - Side(round, 1);
            X = (loss is null ? round[0]!.Value.Value <= Counter.Best!.Value.Value : loss.Mean <= 2 * loss.StandardError()) ? tidy : X;
        }

        // If a first few values show noise after all, the best point was only the luckiest.
        while (left > 0 && (atAnswer.Count == 0 || !Counter.Exact))
        {
            var (exact, most) = (Counter.Exact, Counter.Exact ? 2 : Counter.Noisy || atAnswer.Count > 0 ? left : 4);
            var round = Spend(Turns(X, start, (int)Math.Min(most, left) / 2).Concat(left % 2 == 1 && left <= most ? [(X, -1)] : []));
            yield return round;
            atAnswer.AddRange(Values(round, 0));
            atStart.AddRange(Values(round, 1).Concat(round.Count % 2 == 1 ? [double.NaN] : []));
            if (exact && Counter.Best!.Value.X == X && atAnswer[0] != Counter.Best.Value.Value && X != search.Estimate)
            {
                Counter.Noisy = true;
                X = search.Estimate;
                atAnswer.Clear();
                atStart.Clear();
            }
        }

        var all = atAnswer.Concat(atStart).ToList();
        Broken = all.Count > 2 && !all.Exists(double.IsFinite) && Math.Pow(failureRate, all.Count) < 0.01;
        MakeUpForSmallBudget();
        Judge();
    }

    // A small budget cannot prove that there is no noise, and may leave nothing for the start. The search's own values then serve.
    private void MakeUpForSmallBudget()
    {
        if (Counter.Best is not { } best || Counter.Exact)
        {
            return;
        }

        var errors = search.Model?.Errors ?? default;
        var quiet = !Counter.Noisy && errors is { Independent: 0, InSlope: 0 } && (errors.Samples > 0 || atAnswer.Count == 0);
        if (quiet ? !atAnswer.Exists(value => value <= best.Value) : atAnswer.Count == 0 && best.X == start)
        {
            X = best.X;
            atAnswer.Clear();
            atAnswer.Add(best.Value);
        }

        if (X != start && atAnswer.Count == 1 && !atStart.Exists(double.IsFinite))
        {
            atStart.Insert(0, startValue);
        }
    }

    // The order within a pair alternates, so that a steady drift cancels.
    private static IEnumerable<(Vec X, int Group)> Turns(Vec one, Vec other, int pairs) =>
        Enumerable.Range(0, 2 * pairs).Select(k => (SideOf(k, 2 * pairs) == 0 ? one : other, k / 2));

    private static int SideOf(int index, int count) => index == count - 1 && count % 2 == 1 ? 0 : (index + (index / 2)) % 2;

    private static IEnumerable<double> Values(Round round, int side) => round.Evaluations.Where((_, k) => SideOf(k, round.Count) == side).Select(one => one.Value);

    private Replications Side(Round round, int side) => Tame(new(Values(round, side)));

    private Replications Tame(Replications sample)
    {
        var kept = options.TameOutliers ? sample.Tamed(common) : sample;
        Counter.Tamed += sample.Count - kept.Count;
        return kept;
    }

    private Round Spend(IEnumerable<(Vec X, int Group)> points)
    {
        var round = ask(points.Select(point => (point.X, default(Vec), point.Group)));
        left -= round.Count;
        return round;
    }

    // All such parameters are tried if the test would notice ones that matter as the others do. Otherwise only those shown to be flat.
    private (Vec X, int Pairs) Undrifted()
    {
        var (space, relevance, pairs) = (search.Space, search.Relevance, (int)(left / 8));
        if (search.Model is not { } model)
        {
            return (X, 0);
        }

        var u = space.Encode(X);
        var drift = Vec.Generate(u.Length, k => relevance.MayMatter(k) || space.IsConstrained(k) ? 0 : u[k]);
        var curvature = Math.Min(model.Curvature, 2 * Math.Abs(model.Rise) / (Math.Pow(model.Design.Plan.Radius, 2) * u.Length));
        var noticed = Counter.Exact || curvature * drift.Dot(drift) / 2 > 6 * model.Errors.Within(drift.Norm() / Math.Sqrt(drift.Length)) * Math.Sqrt(2.0 / pairs);
        var moved = space.ByParameter(Vec.Generate(drift.Length, k => noticed || relevance.MostCurvature(k) < curvature / 4 ? drift[k] : 0));
        var tidy = Vec.Generate(X.Length, i => moved[i] == 0 ? X[i] : start[i]);
        return (tidy, Counter.Exact ? (left >= WithoutNoise ? 1 : 0) : pairs > 1 && tidy != start ? pairs : 0);
    }

    private void Judge()
    {
        var (answer, first) = (Tame(new(atAnswer)), Tame(new(atStart)));
        var gain = first - answer;
        var measured = new Improvement(gain.Mean, Counter.Exact && gain.Count > 0 ? 0 : gain.StandardError((2 * Prior.Variance, Prior.Weight)));
        var fails = 2 * answer.Count < first.Count && (answer.Count > 0 || first.Count > 1 || Counter.Exact);
        Rejected = X != start && (fails || measured.Value < (double.IsNaN(measured.StandardError) ? 0 : -2 * measured.StandardError));

        // A run that carries on from an earlier answer may have seen too little to call it flat. So few duels can show only a large gain.
        NoSignal = (Counter.Flat && (search.From == start || Counter.Exact)) || (Counter.Noisy && Findings.ShowNothing && !(measured.Value > (options.Duels ? 0 : 1.5) * measured.StandardError));
        var kept = X == start ? new([.. atAnswer, .. atStart]) : Rejected || NoSignal ? first : answer;
        kept = X == start && options.TameOutliers ? kept.Tamed(common) : kept;
        (X, Improvement) = X == start || Rejected || NoSignal ? (start, new Improvement(0, 0)) : (X, measured);
        Value = Counter.Exact && kept.Count > 0 ? (kept.Mean, 0, 0) : (kept.Mean, kept.StandardError(Prior), Math.Sqrt(kept.Variance(Prior)));
    }
}
