namespace Spsa.Rx;

/// <summary>Confirms an answer on every instance and against every requirement, and moves it if it lies off a limit.</summary>
/// <param name="search">The search that has ended.</param>
/// <param name="start">The user's start.</param>
/// <param name="instances">The instances, in a random order. There may be none.</param>
/// <param name="requirements">The requirements. There may be none.</param>
/// <param name="left">The evaluations that it may spend.</param>
/// <param name="ask">Makes a round of points.</param>
internal sealed class ConfirmationOfMeans(
    RestartingSearch search,
    Vec start,
    IReadOnlyList<string> instances,
    IReadOnlyList<Requirement> requirements,
    long left,
    Func<IEnumerable<Replicate>, Round> ask) : IConfirmation
{
    // An answer is held against its limits so many times while it is measured, to leave evaluations for a move.
    private const int Looks = 4;

    // A retreat aims this many times as far as the limit seems to lie, and twice as far again after each that was not enough.
    private const double Stride = 1.2;

    // The standard errors within a limit at which a point is far safer than it need be.
    private const double FarSafer = 4;

    // The passes over the instances that are wanted: two at the answer, to show the noise, and one at the start.
    private const int Passes = 3;

    private readonly Findings findings = Findings.Of(search, search.Log.Tames);
    private readonly FreshSamples fresh = new(search, instances, requirements);
    private Vec answer = search.X;
    private int retreats;
    private bool wasBolder;

    public Confirmed Result => Judged();

    /// <summary>The evaluations to keep back: half as many again for requirements, and enough for each instance.</summary>
    public static long Reserve(long budget, OptimizeOptions options, bool exact)
    {
        var (usual, count, most) = (Confirmation.Reserve(budget, exact), options.Instances.Count, budget / 3);
        var forLimits = options.Requirements.Count > 0 ? Math.Max(usual * 3 / 2, Math.Min(Looks, most)) : usual;
        return Math.Max(forLimits, count <= most ? Math.Min(Passes * count, most) : budget / 5);
    }

    public IEnumerable<Round> Rounds()
    {
        // To cover every instance comes before the start's share.
        var forStart = left < instances.Count ? left / 4 : Math.Min(left / 3, (left - instances.Count) / 2);
        var look = Math.Max(instances.Count, requirements.Count > 0 ? Math.Max(2, (left - forStart) / Looks) : left);
        while (left > 0)
        {
            var moved = left >= instances.Count && Moved(mayBeBolder: left >= 2 * look);
            var unspent = Math.Clamp(forStart - fresh.CountAt(start), 0, Wanted(start));
            var owed = answer == start || moved ? 0 : unspent;
            var ours = Math.Min(Math.Min(look, left - owed), Wanted(answer));

            // Under requirements the start's share is spent last, since a late retreat may need it.
            var theirs = ours > 0 && requirements.Count > 0 ? 0 : owed;
            if (ours + theirs == 0)
            {
                yield break;
            }

            var round = ask(fresh.Next(answer, ours).Concat(fresh.Next(start, theirs)).OrderBy(InTurns));
            left -= ours + theirs;
            yield return round;
            fresh.Add(round.Evaluations);
            left = round.Evaluations.Count < round.Count ? 0 : left;
        }
    }

    // The order within a pair alternates, so that a steady drift cancels.
    private (int, bool) InTurns(Replicate one) => (one.Group, (one.X == start) == (one.Group % 2 == 0));

    // Without noise, one value at each point is enough. A failure gets a second try.
    private long Wanted(Vec x) => !search.Counter.Exact ? left : fresh.Works(x) || fresh.CountAt(x) > 1 ? 0 : 1;

    // A point that breaks a limit gives way to a safer one. One that is far safer than it need be gives way, once, to a bolder.
    private bool Moved(bool mayBeBolder)
    {
        var (from, excesses) = (answer, fresh.Excesses(answer));
        if (fresh.Breaks(from))
        {
            var stride = Stride * Math.Pow(2, retreats++);
            var safer = search.Corrected(from, [.. excesses.Select(one => stride * Math.Max(0, one.Mean))]);
            answer = safer == from ? SeenSafe() ?? from : safer;
        }
        else if (fresh.CountAt(from) > 1 && !fresh.Works(from))
        {
            answer = SeenSafe() ?? from;
        }
        else if (mayBeBolder && !wasBolder && !search.Counter.Exact && fresh.CountAt(from) > 1)
        {
            answer = search.Corrected(from, [.. excesses.Select(Slack)]);
            wasBolder = answer != from;
        }

        return answer != from;
    }

    // The room that a bolder point may take up. Among whole numbers the best may lie right on the limit, so there it is all.
    private double Slack(SampleMean excess) => excess switch
    {
        _ when !(excess.Mean < -FarSafer * excess.StandardError) => 0,
        _ when search.Space.Domain.HasReals => (excess.Mean + excess.StandardError) / Stride,
        _ => excess.Mean - (Confirmation.Clear * excess.StandardError),
    };

    // Where no slope leads to safety, the best point that the search saw within the limits is tried.
    private Vec? SeenSafe() =>
        search.Counter.Best is { Violation: 0 } best && fresh.CountAt(best.X) == 0 ? best.X : default(Vec?);

    // Of points that break a limit, the nearest is first. Of others the best is, but one that only just passes comes after those
    // that pass well, and the start comes last.
    private (double, bool, bool, double) Rank(Vec x)
    {
        var excesses = fresh.Excesses(x);
        return (
            fresh.Breaks(x) ? excesses.Sum(one => Math.Max(0, one.Mean)) : 0,
            x == start && x != answer,
            excesses.Any(one => one.Mean > one.StandardError),
            fresh.Value(x).Mean);
    }

    // The start has few values, so it would pass too easily by their error alone.
    private bool IsCandidate(Vec x) =>
        x != start || x == answer || fresh.Breaks(x) || fresh.Excesses(x).All(one => one.Mean <= 0);

    private Confirmed Judged()
    {
        var broken = fresh.Total > 2 && fresh.Working.Count == 0;

        // With no fresh value, the search's best serves, as long as no noise has shown that it may be luck.
        if (!broken && !fresh.Works(answer) && !search.Counter.Noisy && search.Counter.Best is { } seen)
        {
            answer = seen.X;
            fresh.Add([seen]);
        }

        var x = fresh.Total == 0 ? answer : fresh.Working.Where(IsCandidate).DefaultIfEmpty(answer).MinBy(Rank);
        var gain = fresh.Gain(x, start);

        // A start that may break a limit is no standard, however good its value.
        var startHolds = fresh.Works(start)
            && fresh.Excesses(start).All(one => one.Mean + (Confirmation.Clear * one.StandardError) <= 0);
        var pairs = Math.Min(fresh.CountAt(start), fresh.CountAt(x));
        var fails = 2 * fresh.WorkedAmongFirst(x, pairs) < fresh.WorkedAmongFirst(start, pairs);
        var losesInstance = instances.Count > 0 && fresh.FailedInstances(x).Intersect(fresh.SolvedInstances(start)).Any();
        var worse = startHolds && (fails || losesInstance || gain.Value < -Confirmation.Clear * gain.StandardError);
        var rejected = x == start ? answer != start && !fresh.Breaks(start) : worse;

        // The start stands for an answer that shows nothing only if its value covers as many instances.
        var faint = requirements.Count == 0 && findings.ShowNothing && !fresh.TendsToWin(x, start);
        var silent = search.Counter.Flat || faint;
        var noSignal = silent && (x == start || (startHolds && fresh.Covered(start) >= fresh.Covered(x)));
        var best = rejected || noSignal ? start : x;
        return new(best, fresh.Value(best), best == start ? new(0, 0) : gain, findings)
        {
            Rejected = rejected,
            NoSignal = noSignal,
            Broken = broken,
            Excesses = fresh.Excesses(best),
            StartIsInfeasible = fresh.Breaks(start),
            FailsOnInstance = fresh.Covered(best) < Math.Min(instances.Count, fresh.CountAt(best)),
            InstancesCovered = fresh.Covered(best),
        };
    }
}
