namespace Spsa.Rx.Sweeps;

/// <summary>Finds all that is wrong with a sweep, or with one of its simulations.</summary>
internal static class SweepChecks
{
    private const int ComplaintsShown = 50;

    public static void ThrowIfAny(IEnumerable<string> complaints)
    {
        if (complaints.Take(ComplaintsShown).ToList() is { Count: > 0 } found)
        {
            throw new ArgumentException(string.Join('\n', found));
        }
    }

    public static IEnumerable<string> Of(Sweep sweep)
    {
        if (sweep.Ticks is < 1 or > RunRecorder.MostSteps)
        {
            yield return $"Ticks must be from 1 to {Numbers.Short(RunRecorder.MostSteps)}.";
        }

        if (sweep.Runs is < 1 or > SweepRunner.MostRuns)
        {
            yield return $"Runs must be from 1 to {SweepRunner.MostRuns}.";
        }

        if (sweep.Jobs < 1)
        {
            yield return "Jobs must be at least 1.";
        }

        var names = sweep.Settings.Select(setting => setting.Name).ToList();
        foreach (var twice in names.CountBy(name => name).Where(name => name.Value > 1))
        {
            yield return $"Two settings are named '{twice.Key}'. Rename or remove one.";
        }

        foreach (var taken in names.Intersect(SweepSummary.OwnColumns))
        {
            yield return $"The CSV files have a column '{taken}' of their own. Give that setting another name.";
        }

        var cells = sweep.Settings.Aggregate(1.0, (product, setting) => product * setting.Labels.Count);
        if (cells > SweepGrid.MostCells)
        {
            yield return $"The sweep has {Numbers.Short(cells)} cells, over the limit of {SweepGrid.MostCells}. "
                + "Sweep fewer values.";
        }
    }

    public static IEnumerable<string> Of(Simulation simulation)
    {
        var complaints = simulation.Network.Validate().FailToSeq().ToList();
        var count = simulation.Network.Agents.Count;
        if (simulation.Limit is { } limit && !(limit > 0 && double.IsFinite(limit)))
        {
            complaints.Add("Limit must be a finite number above 0.");
        }

        var judged = simulation.Judged ?? [.. Enumerable.Range(0, count)];
        if (judged.Count == 0 || judged.Any(agent => agent < 0 || agent >= count) || judged.Distinct().Count() < judged.Count)
        {
            return [.. complaints, $"Judged must list one or more of the {count} agents, each once, by its number from 0."];
        }

        int[] lengths = [.. judged.Select(agent => simulation.Network.Agents[agent].Start.Length)];
        return [.. complaints, .. OfState(simulation, lengths)];
    }

    private static IEnumerable<string> OfState(Simulation simulation, int[] lengths)
    {
        if (simulation.SharesVector && lengths.Min() != lengths.Max())
        {
            yield return $"The agents share a vector, but start with from {lengths.Min()} to {lengths.Max()} variables. "
                + "Give each one the whole vector.";
        }

        var length = simulation.SharesVector ? lengths[0] : lengths.Sum();
        if (simulation.Optimum is { } optimum && optimum.Length != length)
        {
            var cure = !simulation.SharesVector && lengths.All(each => each == optimum.Length)
                ? "If every agent holds all the variables, set SharesVector = true."
                : "Give one number for each variable.";
            yield return $"The optimum has a length of {optimum.Length}, and the state of {length}. {cure}";
        }

        if (simulation.Optimum is { IsFinite: false })
        {
            yield return $"The optimum is {simulation.Optimum}. Give it finite numbers.";
        }
    }
}
