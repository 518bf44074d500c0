namespace Spsa.Rx.Runner;

/// <summary>Gives notices for names in a data file that each became an agent, but were hardly meant to.</summary>
internal static class DataAgentNames
{
    private const int MostOfAKind = 5;

    // As R, pandas, spreadsheets, SQL, Stata and people write a value that is not there.
    private static readonly HashSet<string> Missing = new(
        ["NA", "<NA>", "N/A", "#N/A", "n.a.", "NaN", "null", "\\N", "None", "missing", "unknown", "(blank)", ".", "-", "?"],
        StringComparer.OrdinalIgnoreCase);

    // The margins of pandas and R, beyond those that every table's reader knows.
    private static readonly HashSet<string> Margins = new(
        ["All", "(all)", "Overall", "Mean", "Median"], StringComparer.OrdinalIgnoreCase);

    /// <param name="agents">Each name, with the place of its first row.</param>
    /// <param name="complaints">Where the notices go.</param>
    public static void Check(IReadOnlyList<(string Name, Place Place)> agents, Complaints complaints)
    {
        var names = new Lazy<HashSet<string>>(() => [.. agents.Select(agent => agent.Name)]);
        foreach (var (name, place) in agents.Where(agent => Missing.Contains(agent.Name)).Take(MostOfAKind))
        {
            complaints.NoticeAssumed(
                place,
                $"{Spelling.Quote(name)} is taken for an agent's name. If it marks a gap, fill that in or remove its rows.");
        }

        foreach (var (name, place) in agents.Where(agent => agents.Count > 1 && SumsUp(agent.Name, names)).Take(MostOfAKind))
        {
            complaints.NoticeAssumed(
                place, $"The row {Spelling.Quote(name)} is taken for an agent's. If it only sums up the rows above, remove it.");
        }

        NoticeLookAlikes(agents, complaints);
    }

    // A spreadsheet heads the subtotal of North "North Total".
    private static bool SumsUp(string name, Lazy<HashSet<string>> names)
    {
        var space = name.LastIndexOf(' ');
        var isSubtotal = space > 0 && CsvRows.IsTotal(name[(space + 1)..]) && names.Value.Contains(name[..space]);
        return isSubtotal || CsvRows.IsTotal(name) || Margins.Contains(name);
    }

    private static void NoticeLookAlikes(IReadOnlyList<(string Name, Place Place)> agents, Complaints complaints)
    {
        // Among a million names, only the few whose keys' hashes collide are worth a group each.
        var hashes = agents.Select(agent => LookAlikes.Key(agent.Name).GetHashCode(StringComparison.Ordinal)).ToArray();
        var seen = new HashSet<int>(hashes.Length);
        var repeated = hashes.Where(hash => !seen.Add(hash)).ToHashSet();
        var suspects = agents.Where((_, k) => repeated.Contains(hashes[k]));
        var groups = suspects.GroupBy(agent => LookAlikes.Key(agent.Name)).Where(alike => alike.Skip(1).Any()).ToList();
        foreach (var alike in groups.Take(MostOfAKind))
        {
            var listed = alike.Take(MostOfAKind).Select(agent => $"{Spelling.Quote(agent.Name)} (line {agent.Place.Line})");
            var more = alike.Count() > MostOfAKind ? ", ..." : "";
            var unseen = alike.All(agent => System.Text.Ascii.IsValid(agent.Name))
                ? ""
                : " Letters that look the same may be stored differently, so copy one name over the others.";
            complaints.NoticeAssumed(
                alike.ElementAt(1).Place,
                $"These names look alike, but are taken for {alike.Count()} agents: {string.Join(", ", listed)}{more}. "
                + $"If they are one, spell them the same.{unseen}");
        }

        if (groups.Count > MostOfAKind)
        {
            complaints.NoticeAssumed(
                groups[MostOfAKind].ElementAt(1).Place,
                $"From here on, {groups.Count - MostOfAKind:N0} more of the names are spelt in several ways.");
        }
    }
}
