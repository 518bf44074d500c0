namespace Spsa.Rx.Runner;

/// <summary>Reads --at: x=1,y=2, with a label for a choice.</summary>
internal static class PointText
{
    /// <summary>The point. It is unsound after a complaint.</summary>
    public static Vec Read(string text, ParameterList list, Complaints complaints)
    {
        var place = new Place("--at");
        var before = complaints.Count;
        var cells = new Dictionary<string, string>();
        foreach (var item in Items(text))
        {
            var equals = item.IndexOf('=', 1);
            var name = equals < 0 ? item : item[..equals].Trim();
            if (equals < 0)
            {
                complaints.Add(place, $"{Spelling.Quote(item)} is not name=value. Write x=0.5,y=1000, with a decimal point.");
            }
            else if (!list.Names.Contains(name))
            {
                complaints.Add(place, $"{Spelling.Quote(name)} is not a parameter. {Spelling.Suggest(name, list.Names)}");
            }
            else if (!cells.TryAdd(name, item[(equals + 1)..].Trim()))
            {
                complaints.Add(place, $"{Spelling.Quote(name)} is there twice. Give it once.");
            }
        }

        var missing = string.Join(", ", list.Names.Where(name => !cells.ContainsKey(name)).Take(10).Select(Spelling.Quote));
        complaints.Unless(missing.Length == 0 || complaints.Count > before, place, $"It lacks {missing}. Give every parameter.");
        double Read(Parameter one) => cells.TryGetValue(one.Name, out var cell) ? Value(one, cell, place, complaints) : 0;
        return [.. list.Parameters.Select(Read)];
    }

    // A label may have a comma in it, so a piece with no name belongs to the one before.
    private static List<string> Items(string text)
    {
        var items = new List<string>();
        foreach (var piece in text.Split(',').Where(piece => !string.IsNullOrWhiteSpace(piece)))
        {
            if (items.Count == 0 || piece.Contains('='))
            {
                items.Add(piece.Trim());
            }
            else
            {
                items[^1] += $",{piece}";
            }
        }

        return items;
    }

    private static double Value(Parameter parameter, string cell, Place place, Complaints complaints)
    {
        var x = double.NaN;
        var fault = cell.Contains(',') && !parameter.IsChoice()
            ? "which is not a number. Write it with a decimal point, and no commas."
            : parameter.TryRead(cell, new(',', []), out x);
        complaints.Unless(fault is null, place, $"{Spelling.Quote(parameter.Name)} is {Spelling.Quote(cell)}, {fault}");
        return x;
    }
}
