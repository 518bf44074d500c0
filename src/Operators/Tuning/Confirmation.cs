namespace Spsa.Rx;

/// <summary>
/// Measures the search's answer afresh against the start and the best point seen, and gives way to one that is better.
/// </summary>
/// <param name="search">The search that has ended.</param>
/// <param name="start">The user's start.</param>
/// <param name="startValue">What the search first measured there, or NaN if it began elsewhere or failed.</param>
/// <param name="left">The evaluations that it may spend.</param>
/// <param name="options">Whether wild values are left out, and whether evaluations are duels.</param>
/// <param name="ask">Makes a round of points. Those in one group share a seed.</param>
internal sealed class Confirmation(
    RestartingSearch search,
    Vec start,
    double startValue,
    long left,
    OptimizeOptions options,
    Func<IEnumerable<(Vec X, Vec Against, int Group)>, Round> ask)
{
    private const int WithoutNoise = 3;

    // Standard errors at which one point is taken to be better than another.
    private const double Clear = 2;

    private readonly List<double> atAnswer = [];
    private readonly List<double> atStart = [];

    // A few values cannot show how rare an event is, but the search's many can. What it saw one time in ten is not wild.
    private readonly double common = search.Counter.Latest.Common;

    private readonly double failureRate = (double)search.Counter.Failed / Math.Max(1, search.Counter.Evaluations);

    // Where rare events are the point, a few evaluations cannot show that a point is better.
    private readonly Evaluation? bestSeen = search.IsDefault && options.TameOutliers ? search.Log.BestSeen : null;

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

    // The search's own estimate steadies a small sample.
    private (double Variance, int Weight) Prior => atAnswer.Count < 10 ? search.Scatter : default;

    // The same for a pair's difference, in which what a seed adds to both cancels.
    private (double Variance, int Weight) PairPrior => atAnswer.Count < 10 ? search.PairScatter : default;

    /// <summary>The evaluations to keep back: a tenth of a small budget, less of a large one, and next to none without noise.</summary>
    public static long Reserve(long budget, bool exact) => Math.Min(budget / 10, exact ? WithoutNoise : (long)(3 * Math.Sqrt(budget)));

    /// <summary>The rounds to evaluate. Each must be complete, and counted, before the next is taken.</summary>
    public IEnumerable<Round> Rounds() => options.Duels ? DuelRounds() : ValueRounds();

    // The order within a pair alternates, so that a steady drift cancels.
    private static IEnumerable<(Vec X, int Group)> Turns(Vec one, Vec other, long pairs) =>
        Enumerable.Range(0, 2 * (int)pairs).Select(k => (SideOf(k, 2 * (int)pairs) == 0 ? one : other, k / 2));

    private static int SideOf(int index, int count) => index == count - 1 && count % 2 == 1 ? 0 : (index + (index / 2)) % 2;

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
        foreach (var round in AgainstEarlierAnswer().Concat(Undrift()).Concat(WithoutNoiseOnce()).Concat(AgainstStart()))
        {
            yield return round;
        }

        var all = atAnswer.Concat(atStart).ToList();
        Broken = all.Count > 2 && !all.Exists(double.IsFinite) && Math.Pow(failureRate, all.Count) < 0.01;
        MakeUpForSmallBudget();
        Judge();
    }

    // A search that began afresh at an earlier answer, with fewer evaluations than that one had, must be seen to beat it.
    private IEnumerable<Round> AgainstEarlierAnswer()
    {
        if (search.From != start && search.From != X && Counter.Evaluations < 2 * Counter.Inherited && !Counter.Exact)
        {
            var round = left < 4 ? null : Spend(Turns(X, search.From, Math.Max(1, left / 6)));
            if (round is not null)
            {
                yield return round;
            }

            X = round is not null && (Side(round, 0) - Side(round, 1)).Mean < 0 ? X : search.From;
        }
    }

    // A parameter that showed no effect has only drifted. It goes back to its start, if that is seen to cost nothing.
    private IEnumerable<Round> Undrift()
    {
        var pairs = left / 8;
        var idle = Findings.Drifted(X, pairs);
        var tidy = Vec.Generate(X.Length, i => idle.Contains(i) ? start[i] : X[i]);
        if (tidy != X && Counter.Exact && left >= WithoutNoise)
        {
            var best = Counter.Best!.Value.Value;
            if (Counter.Repeats.ValueAt(tidy) is null)
            {
                yield return Spend([(tidy, 0)]);
            }

            X = Counter.Repeats.ValueAt(tidy) <= best ? tidy : X;
        }
        else if (tidy != X && tidy != start && !Counter.Exact && pairs > 1)
        {
            var round = Spend(Turns(tidy, X, pairs));
            yield return round;
            var loss = Side(round, 0) - Side(round, 1);
            X = loss.Mean <= Clear * loss.StandardError() ? tidy : X;
        }
        else if (tidy != start && Counter.Noisy && Findings.AreAsGood(tidy))
        {
            X = tidy;
        }
    }

    // One more value at the answer is enough. If it shows noise after all, the best point was only the luckiest.
    private IEnumerable<Round> WithoutNoiseOnce()
    {
        if (!Counter.Exact)
        {
            yield break;
        }

        var (known, knownAtStart) =
            (Counter.Repeats.ValueAt(X) ?? Counter.Best!.Value.Value, Counter.Repeats.ValueAt(start) ?? startValue);
        Vec[] points = double.IsNaN(knownAtStart) && X != start ? [X, start] : [X];
        var round = left < points.Length ? null : Spend(points.Select(x => (x, 0)));
        if (round is not null)
        {
            yield return round;
        }

        // A failure says nothing against a value that was measured before, unless the program has stopped working.
        var again = round?[0]?.Value ?? known;
        if (double.IsFinite(again) && again != known)
        {
            search.Counter = Counter with { Noisy = true };
            X = search.Estimate;
        }
        else if (Counter.Exact)
        {
            atAnswer.Add(known);
            atStart.Add(round?[1]?.Value ?? knownAtStart);
        }
    }

    // Half way, a point that once measured lower than the answer's noise can explain gets its chance.
    private IEnumerable<Round> AgainstStart()
    {
        for (var half = left >= 8 && bestSeen is not null; left > 0 && !Counter.Exact; half = false)
        {
            var count = half ? left / 4 * 2 : left;
            var round = Spend(Turns(X, start, count / 2).Concat(count % 2 == 1 ? [(X, -1)] : []));
            yield return round;
            atAnswer.AddRange(Values(round, 0));
            atStart.AddRange(Values(round, 1).Concat(count % 2 == 1 ? [double.NaN] : []));
            if (half && !Counter.Exact && Rival() is { } rival)
            {
                var contest = Spend(Turns(rival, X, Math.Max(2, left / 4)));
                yield return contest;
                Settle(rival, contest);
            }
        }
    }

    private Vec? Rival()
    {
        var answer = new Replications(atAnswer);
        var luck = (Math.Sqrt(2 * Math.Log(Counter.Evaluations)) + Clear) * Math.Sqrt(answer.Variance(Prior));
        var beaten = 2 * answer.Count < atAnswer.Count || bestSeen?.Value < answer.Mean - luck;
        return beaten && bestSeen?.X != X && bestSeen?.X != start ? bestSeen?.X : null;
    }

    private void Settle(Vec rival, Round contest)
    {
        var (theirs, ours) = (Side(contest, 0), Side(contest, 1));
        var lead = ours - theirs;

        // A lead that is less than the search's values often differed by may only be a mishap that has not come yet.
        var margin = Math.Max(Clear * lead.StandardError(PairPrior), common / 3);
        if (2 * ours.Count < theirs.Count || lead.Mean > margin)
        {
            X = rival;
            atAnswer.Clear();
            atAnswer.AddRange(Values(contest, 0));
            atAnswer.AddRange(Enumerable.Repeat(double.NaN, Math.Max(0, atStart.Count - atAnswer.Count)));
        }
    }

    // A small budget cannot prove that there is no noise, and may leave nothing for the start. The search's own values then serve.
    private void MakeUpForSmallBudget()
    {
        if (Counter.Best is not { } best)
        {
            return;
        }

        var errors = search.Model?.Errors ?? default;
        var quiet = !Counter.Noisy && errors is { Independent: 0, InSlope: 0 }
            && (errors.Samples > 0 || search.Model is null || atAnswer.Count == 0);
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

    private IEnumerable<double> Values(Round round, int side) =>
        round.Evaluations.Where((_, k) => SideOf(k, round.Count) == side).Select(one => search.Log.Believed(one.Value));

    private Replications Side(Round round, int side) => Tame(new(Values(round, side)));

    private Replications Tame(Replications sample)
    {
        var kept = options.TameOutliers ? sample.Tamed(common) : sample;
        search.Counter = Counter.Taming(sample.Count - kept.Count);
        return kept;
    }

    private Round Spend(IEnumerable<(Vec X, int Group)> points)
    {
        var round = ask(points.Select(point => (point.X, default(Vec), point.Group)));
        left -= round.Count;
        return round;
    }

    private void Judge()
    {
        var (answer, first) = (Tame(new(atAnswer)), Tame(new(atStart)));
        var gain = first - answer;
        var error = Counter.Exact && gain.Count > 0 ? 0 : gain.StandardError(PairPrior);
        var fails = 2 * answer.Count < first.Count && (answer.Count > 0 || first.Count > 1 || Counter.Exact);
        Rejected = X != start && (fails || gain.Mean < (double.IsNaN(error) ? 0 : -Clear * error));

        // A run that carries on from an earlier answer may have seen too little to call it flat. So few duels can show only a large gain.
        var flat = Counter.Flat && (search.From == start || Counter.Exact);
        var gained = gain.Mean > (options.Duels ? 0 : 1.5) * error;
        NoSignal = flat || (Counter.Noisy && Findings.ShowNothing && !gained);

        var kept = X == start ? new([.. atAnswer, .. atStart]) : Rejected || NoSignal ? first : answer;
        kept = X == start && options.TameOutliers ? kept.Tamed(common) : kept;
        (X, Improvement) = X == start || Rejected || NoSignal ? (start, new Improvement(0, 0)) : (X, new(gain.Mean, error));
        Value = Counter.Exact && kept.Count > 0 ? (kept.Mean, 0, 0) : (kept.Mean, kept.StandardError(Prior), Math.Sqrt(kept.Variance(Prior)));
    }
}
