namespace Spsa.Rx.Runner;

/// <summary>--after: begins a run from the answer in another's journal.</summary>
internal static class EarlierAnswer
{
    /// <summary>The same parameters, each starting from the journal's answer if that has one of its name.</summary>
    public static ParameterList StartFrom(JournalSnapshot journal, ParameterList list, Complaints complaints)
    {
        var place = new Place("--after");
        var earlier = journal.Options.Parameters.Index().ToDictionary(one => one.Item.Name, one => journal.Answer.X[one.Index]);
        if (journal.Answer.Evaluations == journal.Answer.Failed || !list.Names.Any(earlier.ContainsKey))
        {
            complaints.Add(place, journal.Answer.Evaluations == journal.Answer.Failed
                ? "That journal has no answer yet. Name another, or leave --after out."
                : $"That journal has none of these parameters, but {Few(earlier.Keys)}. Name another, or use its names.");
            return list;
        }

        Vec start = [.. list.Parameters.Select((parameter, i) => earlier.TryGetValue(parameter.Name, out var x) ? Allowed(parameter, x, list.Start[i]) : list.Start[i])];
        void Tell(string what, IEnumerable<string> names) => Terminal.SayIf(names.Any(), $"{place}: {what}: {Few(names)}.");
        Tell("New, so starting as given", list.Names.Where(name => !earlier.ContainsKey(name)));
        Tell("Left out", earlier.Keys.Except(list.Names));
        Tell("Moved to fit the new bounds or type", list.Names.Where((name, i) => earlier.TryGetValue(name, out var x) && x != start[i]));
        return list with { Start = start, Parameters = [.. list.Parameters.Select((parameter, i) => KeepingScale(parameter, list.Start[i], start[i]))] };
    }

    private static string Few(IEnumerable<string> names) => string.Join(", ", names.Take(10).Select(Spelling.Quote)) + (names.Skip(10).Any() ? " and more" : "");

    private static double Allowed(Parameter parameter, double x, double otherwise) =>
        Math.Clamp(parameter.Type == ParameterType.Whole ? Math.Round(x) : x, parameter.Min, parameter.Max) is var near && (parameter.Type != ParameterType.Log || near > 0) ? near : otherwise;

    // A start's size is taken for the parameter's scale, which an answer that happens to be near 0 would spoil.
    private static Parameter KeepingScale(Parameter parameter, double given, double start) =>
        (given != 0 ? Math.Abs(given) : double.IsFinite(parameter.Max - parameter.Min) ? (parameter.Max - parameter.Min) / 3 : 1) is var size
        && parameter is { Scale: null, Type: not ParameterType.Log } && Math.Abs(start) < 0.1 * size && start != given
            ? parameter with { Scale = 0.3 * size }
            : parameter;
}
