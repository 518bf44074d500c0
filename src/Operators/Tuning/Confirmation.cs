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
    Func<IEnumerable<Replicate>, Round> ask) : IConfirmation
{
    /// <summary>Standard errors at which one point is taken to be better than another.</summary>
    public const double Clear = 2;

    /// <summary>Standard errors at which a gain counts as a signal, although the search saw none.</summary>
    public const double Signal = 1.5;

    // The evaluations that are kept back when there is no noise.
    private const int WithoutNoise = 3;

    // A sample of fewer values than this is pooled with the search's estimate of the noise.
    private const int SmallSample = 10;

    // Failures in a row that had less than this chance show that the program has stopped working.
    private const double Unlikely = 0.01;

    private readonly List<double> atAnswer = [];
    private readonly List<double> atStart = [];

    // A few values cannot show how rare an event is, but the search's many can. What it saw one time in ten is not wild.
    private readonly double common = search.Counter.Latest.Common;

    private readonly double failureRate = (double)search.Counter.Failed / Math.Max(1, search.Counter.Evaluations);

    // Where rare events are the point, a few evaluations cannot show that a point is better.
    private readonly Evaluation? bestSeen = search.IsDefault && options.TameOutliers ? search.Log.BestSeen : null;

    public Confirmed Result { get; private set; } =
        new(search.X, default, Improvement.Unknown, Findings.Of(search, options.TameOutliers));

    private Vec X { get => Result.X; set => Result = Result with { X = value }; }

    private Findings Findings => Result.Findings;

    private EvaluationCounter Counter => search.Counter;

    // The search's own estimate steadies a small sample.
    private (double Variance, int Weight) Prior => atAnswer.Count < SmallSample ? search.Scatter : default;

    // The same for a pair's difference, in which what a seed adds to both cancels.
    private (double Variance, int Weight) PairPrior => atAnswer.Count < SmallSample ? search.PairScatter : default;

    /// <summary>The evaluations to keep back from a budget N: min(N/10, 3√N), or next to none without noise.</summary>
    public static long Reserve(long budget, bool exact)
    {
        var wanted = exact ? WithoutNoise : (long)(3 * Math.Sqrt(budget));
        return Math.Min(budget / 10, wanted);
    }

    public IEnumerable<Round> Rounds() => options.Duels ? DuelRounds() : ValueRounds();

    // The order within a pair alternates, so that a steady drift cancels.
    private static IEnumerable<(Vec X, int Group)> Turns(Vec one, Vec other, long pairs)
    {
        var count = 2 * (int)pairs;
        return Enumerable.Range(0, count).Select(k => (SideOf(k, count) == 0 ? one : other, k / 2));
    }

    // The sides go 0 1, 1 0, 0 1 and so on. An evaluation that is left over is of side 0.
    private static int SideOf(int index, int count)
    {
        var leftOver = index == count - 1 && count % 2 == 1;
        return leftOver ? 0 : (index + (index / 2)) % 2;
    }

    // The two take turns to go first, so that an advantage in going first cancels.
    private IEnumerable<Round> DuelRounds()
    {
        if (left > 0 && X != start)
        {
            Replicate Duel(int k) => k % 2 == 0 ? new(X, k) { Against = start } : new(start, k) { Against = X };
            var round = ask(Enumerable.Range(0, (int)left).Select(Duel));
            yield return round;
            atAnswer.AddRange(round.Evaluations.Select(one => one.X == X ? one.Value : -one.Value));
            atStart.AddRange(atAnswer.Select(_ => 0.0));
            var played = round.Evaluations.Where(one => one is { Failure: null, Instance: not null });
            Result = Result with { InstancesCovered = played.DistinctBy(one => one.Instance).Count() };
        }

        Judge();
        Result = X == start ? Result with { Value = new(0, 0, double.NaN) } : Result;
    }

    private IEnumerable<Round> ValueRounds()
    {
        foreach (var round in AgainstEarlierAnswer().Concat(Undrift()).Concat(WithoutNoiseOnce()).Concat(AgainstStart()))
        {
            yield return round;
        }

        // At the search's failure rate p, all n evaluations fail with the chance pⁿ.
        var all = atAnswer.Concat(atStart).ToList();
        var allFailed = all.Count > 2 && !all.Exists(double.IsFinite);
        Result = Result with { Broken = allFailed && Math.Pow(failureRate, all.Count) < Unlikely };
        MakeUpForSmallBudget();
        Judge();
    }

    // A search that began afresh at an earlier answer, with fewer evaluations than that one had, must be seen to beat it.
    private IEnumerable<Round> AgainstEarlierAnswer()
    {
        var leftEarlierAnswer = search.From != start && search.From != X;
        if (leftEarlierAnswer && Counter.Evaluations < 2 * Counter.Inherited && !Counter.Exact)
        {
            var round = left < 4 ? null : Spend(Turns(X, search.From, Math.Max(1, left / 6)));
            if (round is not null)
            {
                yield return round;
            }

            var beatsIt = round is not null && (Side(round, 0) - Side(round, 1)).Mean < 0;
            X = beatsIt ? X : search.From;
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

        var known = Counter.Repeats.ValueAt(X) ?? Counter.Best!.Value.Value;
        var knownAtStart = Counter.Repeats.ValueAt(start) ?? startValue;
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
        var half = left >= 8 && bestSeen is not null;
        while (left > 0 && !Counter.Exact)
        {
            var count = half ? left / 4 * 2 : left;
            var odd = count % 2 == 1;
            var round = Spend(Turns(X, start, count / 2).Concat(odd ? [(X, -1)] : []));
            yield return round;
            atAnswer.AddRange(Values(round, 0));
            atStart.AddRange(Values(round, 1).Concat(odd ? [double.NaN] : []));
            if (half && !Counter.Exact && Rival() is { } rival)
            {
                var contest = Spend(Turns(rival, X, Math.Max(2, left / 4)));
                yield return contest;
                Settle(rival, contest);
            }

            half = false;
        }
    }

    // The least of n values with noise σ lies about σ√(2 ln n) below their mean. So the best point seen is a rival if
    //   its value < mean at the answer − (√(2 ln n) + Clear)·σ.
    private Vec? Rival()
    {
        var answer = new Replications(atAnswer);
        var noise = Math.Sqrt(answer.Variance(Prior));
        var luckiest = Math.Sqrt(2 * Math.Log(Counter.Evaluations));
        var luck = (luckiest + Clear) * noise;
        var mostlyFails = 2 * answer.Count < atAnswer.Count;
        var beaten = mostlyFails || bestSeen?.Value < answer.Mean - luck;
        var isThirdPoint = bestSeen?.X != X && bestSeen?.X != start;
        return beaten && isThirdPoint ? bestSeen?.X : null;
    }

    private void Settle(Vec rival, Round contest)
    {
        var theirs = Side(contest, 0);
        var ours = Side(contest, 1);
        var lead = ours - theirs;

        // A lead that is less than the search's values often differed by may only be a mishap that has not come yet.
        var margin = Math.Max(Clear * lead.StandardError(PairPrior), common / 3);
        var oursFails = 2 * ours.Count < theirs.Count;
        if (oursFails || lead.Mean > margin)
        {
            X = rival;
            atAnswer.Clear();
            atAnswer.AddRange(Values(contest, 0));
            atAnswer.AddRange(Enumerable.Repeat(double.NaN, Math.Max(0, atStart.Count - atAnswer.Count)));
        }
    }

    // A small budget cannot prove that there is no noise, and may leave nothing for the start.
    // The search's own values then serve.
    private void MakeUpForSmallBudget()
    {
        if (Counter.Best is not { } best)
        {
            return;
        }

        var errors = search.Model?.Errors ?? default;
        var noNoiseSeen = !Counter.Noisy && errors is { Independent: 0, InSlope: 0 };
        var quiet = noNoiseSeen && (errors.Samples > 0 || search.Model is null || atAnswer.Count == 0);
        var bestIsUnmatched = !atAnswer.Exists(value => value <= best.Value);
        var onlyStartIsKnown = atAnswer.Count == 0 && best.X == start;
        if (quiet ? bestIsUnmatched : onlyStartIsKnown)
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
        from k in Enumerable.Range(0, round.Count)
        where SideOf(k, round.Count) == side && round[k] is not null
        select search.Log.Believed(round[k]!.Value.Value);

    private Replications Side(Round round, int side) => Tame(new(Values(round, side)));

    private Replications Tame(Replications sample)
    {
        var kept = options.TameOutliers ? sample.Tamed(common) : sample;
        search.Counter = Counter.Taming(sample.Count - kept.Count);
        return kept;
    }

    private Round Spend(IEnumerable<(Vec X, int Group)> points)
    {
        var round = ask(points.Select(point => new Replicate(point.X, point.Group)));
        left -= round.Count;
        return round;
    }

    // With the gain g = mean of (value at the start − value at the answer) over the pairs, and its standard error s,
    // the answer is rejected if g < −Clear·s, and shows a signal if g > Signal·s.
    private void Judge()
    {
        var answerValues = Tame(new(atAnswer));
        var startValues = Tame(new(atStart));
        var gain = startValues - answerValues;
        var error = Counter.Exact && gain.Count > 0 ? 0 : gain.StandardError(PairPrior);

        // Under noise, one failure against one value shows nothing.
        var enoughTried = answerValues.Count > 0 || startValues.Count > 1 || Counter.Exact;
        var fails = 2 * answerValues.Count < startValues.Count && enoughTried;
        var leastGain = double.IsNaN(error) ? 0 : -Clear * error;
        var rejected = X != start && (fails || gain.Mean < leastGain);

        // A run that carries on from an earlier answer may have seen too little to call it flat.
        var flat = Counter.Flat && (search.From == start || Counter.Exact);

        // So few duels can show only a large gain.
        var gained = gain.Mean > (options.Duels ? 0 : Signal) * error;
        Result = Result with { Rejected = rejected, NoSignal = flat || (Counter.Noisy && Findings.ShowNothing && !gained) };

        if (X == start)
        {
            var both = new Replications([.. atAnswer, .. atStart]);
            Conclude(start, options.TameOutliers ? both.Tamed(common) : both, new(0, 0));
        }
        else if (rejected || Result.NoSignal)
        {
            Conclude(start, startValues, new(0, 0));
        }
        else
        {
            Conclude(X, answerValues, new(gain.Mean, error));
        }
    }

    private void Conclude(Vec x, Replications values, Improvement improvement)
    {
        SampleMean value = Counter.Exact && values.Count > 0
            ? new(values.Mean, 0, 0, values.Count)
            : new(values.Mean, values.StandardError(Prior), Math.Sqrt(values.Variance(Prior)), values.Count);

        // A run of equal values, such as wins, may be luck.
        if (!options.Duels && values.Count > 1 && values.Variance() == 0)
        {
            var tied = TiedValues.Of(values.Mean, values.Count, search.Log, one => one.Value);
            value = tied.StandardError > value.StandardError ? tied : value;
        }

        Result = Result with { X = x, Value = value, Improvement = improvement };
    }
}
