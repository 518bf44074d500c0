namespace Spsa.Rx.Runner;

/// <summary>--after: begins a run from the answer in another's journal.</summary>
internal static class EarlierAnswer
{
    /// <summary>The same parameters, each starting from the journal's answer if that has one of its name.</summary>
    public static ParameterList StartFrom(JournalSnapshot journal, ParameterList list, Complaints complaints)
    {
        var place = new Place("--after");
        var earlier = journal.Options.Parameters.Index()
            .ToDictionary(one => one.Item.Name, one => one.Item.Text(journal.Answer.X[one.Index]));
        if (journal.Answer.Evaluations == journal.Answer.Failed || !list.Names.Any(earlier.ContainsKey))
        {
            complaints.Add(place, journal.Answer.Evaluations == journal.Answer.Failed
                ? "That journal has no answer yet. Name another, or leave --after out."
                : $"That journal has none of these parameters, but {Few(earlier.Keys)}. Name another, or use its names.");
            return list;
        }

        var wanted = list.Parameters
            .Select(one => earlier.TryGetValue(one.Name, out var text) ? ValueOf(one, text) : null)
            .ToList();
        Vec start = [.. list.Parameters.Select((one, i) => wanted[i] is { } x ? Allowed(one, x, list.Start[i]) : list.Start[i])];
        void Tell(string what, IEnumerable<string> names) => Terminal.SayIf(names.Any(), $"{place}: {what}: {Few(names)}.");
        Tell("New, so starting as given", list.Names.Where(name => !earlier.ContainsKey(name)));
        Tell("Left out", earlier.Keys.Except(list.Names));
        var lost = list.Names.Where((name, i) => earlier.ContainsKey(name) && wanted[i] is null);
        Tell("Without that answer's label, so starting as given", lost);
        Tell("Moved to fit the new bounds or type", list.Names.Where((_, i) => wanted[i] is { } x && x != start[i]));
        var scaled = list.Parameters.Select((one, i) => KeepingScale(one, list.Start[i], start[i]));
        return list with { Start = start, Parameters = [.. scaled] };
    }

    private static string Few(IEnumerable<string> names) =>
        string.Join(", ", names.Take(10).Select(Spelling.Quote)) + (names.Skip(10).Any() ? " and more" : "");

    private static double? ValueOf(Parameter parameter, string text) =>
        parameter.IsChoice() ? parameter.PlaceOf(text) : ParameterText.NumberIn(text);

    private static double Allowed(Parameter parameter, double x, double otherwise)
    {
        var near = parameter.Nearest(parameter is { IsWhole: true, MultipleOf: null } ? Math.Round(x) : x);
        return !parameter.IsLogScaled || near > 0 ? near : otherwise;
    }

    // A start's size is taken for the parameter's scale, which an answer that happens to be near 0 would spoil.
    private static Parameter KeepingScale(Parameter parameter, double given, double start)
    {
        var third = double.IsFinite(parameter.Max - parameter.Min) ? (parameter.Max - parameter.Min) / 3 : 1;
        var size = given != 0 ? Math.Abs(given) : third;
        var goesBySize = parameter is { Scale: null, Type: ParameterType.Real or ParameterType.Whole };
        return goesBySize && Math.Abs(start) < 0.1 * size && start != given ? parameter with { Scale = 0.3 * size } : parameter;
    }
}
