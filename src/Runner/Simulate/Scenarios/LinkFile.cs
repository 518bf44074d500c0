using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>A line of a link file.</summary>
internal sealed record LinkRow(Place Place, string From, string To, double? Delivery, double? Delay);

/// <summary>Reads one-way links: a table of from, to, and optionally delivery and delay, or an edge list as NetworkX writes it.</summary>
internal static partial class LinkFile
{
    private static readonly string[] Columns = ["from", "to", "delivery", "delay"];

    public static List<LinkRow> Read(TextFile file, Complaints complaints)
    {
        if (file.Text.AsSpan().Count('\n') > 2 * Limits.Links)
        {
            complaints.Add(new(file.Name), $"The file is over the limit of {Limits.Links:N0} links. Use fewer.");
            return [];
        }

        // NetworkX ends a line with the edge's attributes, as a Python dictionary.
        (string Ends, string Attributes)[] split = [.. file.Text.Split('\n').Select(line => line.TrimStart().StartsWith('#') ? ("", "")
            : line.TrimEnd().EndsWith('}') && line.IndexOf('{') is > 0 and var brace ? (line[..brace], line[brace..]) : (line, ""))];
        var sample = split.Select(line => line.Ends.Trim()).Where(line => line.Length > 0).Take(CsvRows.TitleLines).ToList();
        var separator = CsvRows.Separators.Reverse().Select(mark => (Mark: mark, Lines: sample.Count(line => line.Contains(mark)))).MaxBy(one => one.Lines);
        var spaced = 2 * separator.Lines <= sample.Count && !sample.Exists(line => line.Split(separator.Mark).Select(Heading).Contains("from") && line.Contains(separator.Mark));
        var text = string.Join('\n', split.Select(line => spaced ? string.Join('\t', line.Ends.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)) : line.Ends));
        var rows = CsvRows.Of(file.Name, text, 0, spaced ? '\t' : separator.Mark, complaints).Where(row => Array.Exists(row.Cells, cell => cell.Length > 0)).ToList();
        var top = rows.Take(CsvRows.TitleLines).ToList().FindIndex(row => row.Cells.Select(Heading).Intersect(["from", "to"]).Count() == 2);

        // Agents may be named like headings. Then the lines above are links that name them too, and no title.
        top = top > 0 && rows.Take(top).Any(row => row.Cells.ElementAtOrDefault(1) is { Length: > 0 } && row.Cells.Take(2).Intersect(rows[top].Cells.Take(2)).Any()) ? -1 : top;
        if (top > 0 && rows.Take(top).Any(row => row.Cells.Count(cell => cell.Length > 0) > 1))
        {
            complaints.Notice(rows[top].Place, "This line is taken for the header, and those above it for a title. If they are links, put a header from,to first.");
        }

        var header = top < 0 ? Columns : Array.ConvertAll(rows[top].Cells, Heading);
        foreach (var heading in header.Where(heading => heading.Length > 0).CountBy(heading => heading).Take(Limits.ComplaintsShown))
        {
            complaints.Unless(heading.Value == 1 || !IsUsed(heading.Key), rows.ElementAtOrDefault(top).Place, $"Two columns are headed {Spelling.Quote(heading.Key)}. Remove or rename one.");
            Ignore(heading.Key);
        }

        var body = rows.Skip(top + 1).Where(row => top < 0 || !row.Cells.Select(Heading).SequenceEqual(header)).ToList();
        if (top < 0 && body.Exists(row => row.Cells.ElementAtOrDefault(2) is { Length: > 0 }))
        {
            complaints.Notice(new(file.Name), "With no header, the third column is taken for the delivery, and a fourth for the delay.");
        }

        var style = new NumberStyle(spaced ? '\t' : separator.Mark, body.SelectMany(row => row.Cells.Where((_, k) => header.ElementAtOrDefault(k) is "delivery" or "loss" or "delay")));
        complaints.Unless(body.Count > 0, new(file.Name), "There are no links. Write a line for each: from, to, and if you wish delivery and delay.");
        return [.. body.TakeWhile(_ => !complaints.Overflowing).Select(row => Row(row.Place, row.Cells))];

        void Ignore(string key)
        {
            if (!IsUsed(key))
            {
                complaints.Notice(new(file.Name), $"{Spelling.Quote(key)} is ignored. What counts is from, to, delivery or loss, and delay.");
            }
        }

        LinkRow Row(Place place, string[] cells)
        {
            var given = header.Zip(cells, (key, value) => (key, value))
                .Concat(Attribute().Matches(split[place.Line - 1].Attributes).Select(match => (key: Heading(match.Groups[1].Value), value: match.Groups[2].Value.Trim()))).Where(one => one.value.Length > 0).ToList();
            given.Select(one => one.key).Except(header).ToList().ForEach(Ignore);
            string? Text(string key) => given.FindLast(one => one.key == key).value;
            double? Number(string key, NumberRange allowed)
            {
                if (Text(key) is not { } cell)
                {
                    return null;
                }

                var fault = style.TryParse(cell.TrimEnd('%', ' '), out var value) ?? (allowed.Holds(value /= cell.EndsWith('%') ? 100 : 1) ? null : $"but must be {allowed.Wording}.");
                complaints.Unless(fault is null, place, $"{key} is {Spelling.Quote(cell)}, {fault}");
                return value;
            }

            complaints.Unless(Text("from") is not null && Text("to") is not null, place, "A link needs two agents' names, the sender first. Fill them in, or remove the line.");
            complaints.Unless(cells.Skip(header.Length).All(cell => cell.Length == 0), place, "The line has too many cells. Write from, to, and if you wish delivery and delay, with no commas in numbers.");
            return new(place, Text("from") ?? "", Text("to") ?? "", Number("delivery", NumberRange.Probability) ?? (1 - Number("loss", NumberRange.Probability)), Number("delay", NumberRange.NotNegative));
        }
    }

    private static bool IsUsed(string key) => key == "loss" || Columns.Contains(key);

    private static string Heading(string cell) => cell.Trim().Trim('"').ToLowerInvariant() switch
    {
        "source" or "sender" => "from",
        "target" or "listener" or "receiver" => "to",
        var other => other,
    };

    // NumPy 2 writes its numbers as np.float64(0.5).
    [GeneratedRegex("""['"]([^'"]{1,100})['"]: *(?:np\.\w+\()?([^,})]*)""")]
    private static partial Regex Attribute();
}
