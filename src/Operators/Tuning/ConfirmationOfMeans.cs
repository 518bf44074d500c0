namespace Spsa.Rx;

/// <summary>
/// Confirms an answer on every instance and against every requirement, and retreats from a limit that it is seen to break.
/// </summary>
/// <remarks>Each point's k-th evaluation has the same seed and instance, so any two points compare in pairs.</remarks>
/// <param name="search">The search that has ended.</param>
/// <param name="start">The user's start.</param>
/// <param name="instances">The instances, in a random order. There may be none.</param>
/// <param name="requirements">How many requirements there are.</param>
/// <param name="left">The evaluations that it may spend.</param>
/// <param name="ask">Makes a round of points.</param>
internal sealed class ConfirmationOfMeans(
    RestartingSearch search,
    Vec start,
    IReadOnlyList<string> instances,
    int requirements,
    long left,
    Func<IEnumerable<Replicate>, Round> ask) : IConfirmation
{
    // An answer is held against its limits so many times while it is measured, to leave evaluations for a retreat.
    private const int Looks = 4;

    // A retreat aims this many times as far as the limit seems to lie, and twice as far again after each that was not enough.
    private const double Stride = 1.2;

    // The standard errors within a limit at which a point is far safer than it need be.
    private const double FarSafer = 4;

    // The passes over the instances that are wanted: two at the answer, to show the noise, and one at the start.
    private const int Passes = 3;

    // Standard errors at which one point is taken to be better than another, and at which a gain counts as a signal.
    private const double Clear = 2;
    private const double Signal = 1.5;

    private readonly Findings findings = Findings.Of(search, search.Log.Tames);
    private readonly Dictionary<Vec, List<Evaluation>> measured = new() { [start] = [] };
    private readonly (string Name, double Size)[] hardestFirst = HardestFirst(instances, search.Log.History);
    private Vec answer = search.X;
    private int retreats;
    private bool wasBolder;

    public Confirmed Result => Judged();

    /// <summary>The evaluations to keep back: half as many again as usual for requirements, and enough for each instance.</summary>
    public static long Reserve(long budget, OptimizeOptions options, bool exact)
    {
        var usual = Confirmation.Reserve(budget, exact);
        var wanted = options.Requirements.Count > 0 ? usual * 3 / 2 : usual;
        var (count, most) = (options.Instances.Count, budget / 3);
        return Math.Max(wanted, count <= most ? Math.Min(Passes * count, most) : budget / 5);
    }

    public IEnumerable<Round> Rounds()
    {
        // To cover every instance comes before the start's share.
        var forStart = left < instances.Count ? left / 4 : Math.Min(left / 3, (left - instances.Count) / 2);
        var look = instances.Count > 0 ? instances.Count : Math.Max(2, (left - forStart) / Looks);
        while (left > 0)
        {
            // The start's share is spent last if there are requirements, since a late retreat may need it.
            var moved = left >= instances.Count && Moved(mayBeBolder: left >= 2 * look);
            var owed = answer == start || moved ? 0 : Math.Clamp(forStart - At(start).Count, 0, Math.Min(left, Wanted(start)));
            var ours = Math.Min(Math.Min(look, left - owed), Wanted(answer));
            var theirs = ours == 0 ? owed : requirements > 0 ? 0 : Math.Min(owed, ours);
            if (ours + theirs == 0)
            {
                yield break;
            }

            var round = ask(Next(answer, ours).Concat(Next(start, theirs)).OrderBy(InTurns));
            left -= ours + theirs;
            yield return round;
            Note(round);
        }
    }

    // A last pass may be cut short, and these make most of the error. To choose them by the fresh values would bias the mean.
    private static (string Name, double Size)[] HardestFirst(IReadOnlyList<string> instances, History history)
    {
        var sizes = history.All.Where(history.Counts).ToLookup(one => one.Instance, one => Math.Abs(one.Value));
        var known = instances.Select(name => (name, Size: sizes[name].DefaultIfEmpty(double.PositiveInfinity).Average()));
        return [.. known.OrderByDescending(one => one.Size)];
    }

    // The order within a pair alternates, so that a steady drift cancels.
    private (int, bool) InTurns(Replicate one) => (one.Group, (one.X == start) == (one.Group % 2 == 0));

    private List<Evaluation> At(Vec x) => measured.GetValueOrDefault(x, []);

    private IEnumerable<Replicate> Next(Vec x, long count) => Enumerable.Range(At(x).Count, (int)count)
        .Select(k => new Replicate(x, k) { Instance = InstanceOf(k), KeepsSeed = true });

    private string? InstanceOf(int k) =>
        instances.Count == 0 ? null : k < instances.Count ? instances[k] : hardestFirst[k % instances.Count].Name;

    private void Note(Round round)
    {
        foreach (var one in round.Evaluations)
        {
            measured.TryAdd(one.X, []);
            measured[one.X].Add(one with { Value = search.Log.Believed(one.Value) });
        }
    }

    private bool Breaks(Vec x) => At(x).Exists(one => one.Failure is null) && !Confirmed.AreMet(Excesses(x));

    // Without noise, one value at each point is enough.
    private long Wanted(Vec x) => !search.Counter.Exact ? left : At(x).Count == 0 ? 1 : 0;

    // A point that breaks a limit gives way to a safer one. One that is far safer than it need be gives way, once, to a bolder.
    private bool Moved(bool mayBeBolder)
    {
        var (from, excesses) = (answer, Excesses(answer));
        if (Breaks(from))
        {
            var stride = Stride * Math.Pow(2, retreats++);
            answer = search.Corrected(from, [.. excesses.Select(one => stride * Math.Max(0, one.Mean))]);

            // Where no slope leads to safety, the best point that was seen to be safe is tried.
            var seenSafe = search.Counter.Best is { Violation: 0 } best && At(best.X).Count == 0 ? best.X : from;
            answer = answer == from ? seenSafe : answer;
        }
        else if (mayBeBolder && !wasBolder && !search.Counter.Exact && At(from).Count > 1)
        {
            double Slack(SampleMean one) => one.Mean < -FarSafer * one.StandardError ? (one.Mean + one.StandardError) / Stride : 0;
            answer = search.Corrected(from, [.. excesses.Select(Slack)]);
            wasBolder = answer != from;
        }

        return answer != from;
    }

    private SampleMean[] Excesses(Vec x) => [.. Enumerable.Range(0, requirements).Select(j => Excess(At(x), j))];

    // Values that all agree show that an output has no noise, unless it often ties, as a count of rare failures does.
    private SampleMean Excess(List<Evaluation> sample, int j)
    {
        var values = sample.Where(one => one.Failure is null).Select(one => (one.Instance, Value: one.Outputs[j])).ToList();
        if (values.Count < 2 || values.Exists(one => one.Value != values[0].Value))
        {
            return MeanOf(values, search.ScatterOf(j + 1));
        }

        var late = LimitCorrection.Late(search.Log.History).DistinctBy(one => one.X).Select(one => one.Outputs[j]).ToList();
        var ties = late.Count(excess => excess == values[0].Value) > 1 && search.Counter.Noisy && values[0].Value != 0;
        var noise = ties ? Math.Sqrt(new Replications(late).Variance() / values.Count) : 0;
        return new(values[0].Value, noise / Math.Sqrt(values.Count), noise, values.Count);
    }

    // The search has met instances that these values may not cover, and so knows better how much they differ.
    private SampleMean ValueAt(Vec x)
    {
        var values = At(x).Select(one => (one.Instance, one.Value));
        var spread = InstanceMean.Spread(hardestFirst.Select(one => one.Size).Where(double.IsFinite));
        return spread > 0 ? InstanceMean.Of(values, instances.Count, spread) : MeanOf(values, search.ScatterOf(0), search.Log.Tames);
    }

    private SampleMean MeanOf(IEnumerable<(string? Instance, double Value)> values, (double, int) prior, bool tames = false)
    {
        var all = new Replications(values.Select(one => one.Value));
        var sample = tames ? all.Tamed(search.Counter.Latest.Common) : all;
        return search.Counter.Exact && sample.Count > 0 ? new(sample.Mean, 0, 0, sample.Count)
            : instances.Count > 0 ? InstanceMean.Of(values, instances.Count)
            : new(sample.Mean, sample.StandardError(prior), Math.Sqrt(sample.Variance(prior)), sample.Count);
    }

    // Of points that break a limit, the nearest is first. Of others the best is, but one that only just passes comes after those
    // that pass well, and the start comes last.
    private (double, bool, bool, double) Rank(Vec x) => (
        Breaks(x) ? Excesses(x).Sum(one => Math.Max(0, one.Mean)) : 0,
        x == start && x != answer,
        Excesses(x).Any(one => one.Mean > one.StandardError),
        ValueAt(x).Mean);

    private Confirmed Judged()
    {
        var seen = measured.Keys.Where(x => At(x).Exists(one => one.Failure is null)).ToList();
        var x = measured.Count > 2 || Breaks(answer) ? seen.DefaultIfEmpty(answer).MinBy(Rank) : answer;
        var (gain, pairs) = (Gain(x), Math.Min(At(start).Count, At(x).Count));

        // A start that may break a limit is no standard, however good its value.
        var startHolds = seen.Contains(start) && Excesses(start).All(one => one.Mean + (Clear * one.StandardError) <= 0);
        var (worked, workedAtStart) = (Worked(x, pairs), Worked(start, pairs));
        var fails = 2 * worked < workedAtStart && (worked > 0 || workedAtStart > 1);
        var rejected = x != start && startHolds && (fails || gain.Value < -Clear * gain.StandardError);
        var silent = search.Counter.Flat || (requirements == 0 && findings.ShowNothing && !WinsMostly(x));

        // The start's value must cover as many instances as the answer's would have.
        var noSignal = silent && (x == start || (startHolds && Covered(start) >= Covered(x)));
        var (best, lead) = rejected || noSignal ? (start, new(0, 0)) : (x, gain);
        var everyOne = measured.Values.SelectMany(sample => sample).ToList();
        return new(best, ValueAt(best), lead, findings)
        {
            Rejected = rejected,
            NoSignal = noSignal,
            Broken = everyOne.Count > 2 && seen.Count == 0,
            Excesses = Excesses(best),
            StartIsInfeasible = Breaks(start),
            InstancesCovered = Covered(best),
        };
    }

    // The pairs cancel what a seed adds. But single ones on instances cannot tell noise from the instances' own differences,
    // so there the start's noise is also taken from the answer's repeats, in proportion to its value if that is larger.
    private Improvement Gain(Vec x)
    {
        var paired = MeanOf(At(start).Zip(At(x), (theirs, ours) => (theirs.Instance, theirs.Value - ours.Value)), default);
        var (atStart, atAnswer) = (ValueAt(start), ValueAt(x));
        var ratio = Math.Max(1, Math.Abs(atStart.Mean / atAnswer.Mean));
        var error = atAnswer.StandardError * Math.Sqrt(1 + (ratio * ratio * atAnswer.Count / atStart.Count));
        var bothCover = instances.Count > 0 && Math.Min(Covered(start), Covered(x)) == instances.Count;
        return x == start ? new(0, 0)
            : bothCover && error < paired.StandardError ? new(atStart.Mean - atAnswer.Mean, error)
            : new(paired.Mean, paired.StandardError);
    }

    // Each pair's gain is taken as a share of its size, or one hard instance would hide what all the others show.
    private bool WinsMostly(Vec x)
    {
        var gains = new Replications(At(start).Zip(At(x), (theirs, ours) =>
            theirs.Value == ours.Value ? 0 : (theirs.Value - ours.Value) / (Math.Abs(theirs.Value) + Math.Abs(ours.Value))));
        return gains.Mean > Signal * gains.StandardError() || Gain(x).IsSignificant;
    }

    private int Worked(Vec x, int first) => At(x).Take(first).Count(one => one.Failure is null);

    private int Covered(Vec x) => At(x).Where(one => one is { Failure: null, Instance: not null }).DistinctBy(one => one.Instance).Count();
}
