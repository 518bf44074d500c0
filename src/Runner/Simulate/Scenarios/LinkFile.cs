using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>A line of a link file.</summary>
internal sealed record LinkRow(Place Place, string From, string To, double? Delivery, double? Delay);

/// <summary>Reads one-way links: a table of from, to, and optionally delivery and delay, or an edge list from NetworkX.</summary>
internal sealed partial class LinkFile
{
    private static readonly string[] Columns = ["from", "to", "delivery", "delay"];

    private static readonly string[][] EndHeadings =
        [["from", "to"], ["source", "target"], ["sender", "receiver"], ["sender", "listener"]];

    private readonly Place wholeFile;
    private readonly Complaints complaints;
    private readonly LinkLines lines;
    private readonly int? headerRow;
    private readonly string[] header;

    private LinkFile(TextFile file, Complaints complaints)
    {
        wholeFile = new(file.Name);
        this.complaints = complaints;
        lines = new(file, complaints);
        headerRow = FindHeader(lines.Rows.Take(CsvRows.TitleLines).Select(row => row.Cells).ToList());
        header = headerRow is { } row ? HeaderAt(row) : Columns;
    }

    public static List<LinkRow> Read(TextFile file, Complaints complaints)
    {
        if (file.Text.AsSpan().Count('\n') > 2 * Limits.Links)
        {
            complaints.Add(new(file.Name), $"The file is over the limit of {Limits.Links:N0} links. Use fewer.");
            return [];
        }

        return new LinkFile(file, complaints).Read();
    }

    private static int? FindHeader(List<string[]> rows)
    {
        var found = rows.FindIndex(cells => cells.Select(LinkLines.Heading).Intersect(["from", "to"]).Count() == 2);

        // Agents may be named like headings. Then the lines above are links that name them too, and no title.
        bool NamesTheSame(string[] cells) => cells is [_, { Length: > 0 }, ..] && cells[..2].Intersect(rows[found][..2]).Any();
        return found < 0 || rows.Take(found).Any(NamesTheSame) ? null : found;
    }

    // Beside a pair such as from and to, a column "source" says something else of the link. The first whole pair names the ends.
    private static string[] Headings(string[] cells)
    {
        var written = Array.ConvertAll(cells, LinkLines.Plain);
        var ends = EndHeadings.Where(pair => pair.All(written.Contains)).MinBy(pair => Array.IndexOf(written, pair[0]));
        bool IsOtherEnd(string heading) => IsEnd(heading) && ends is not null && !ends.Contains(heading);
        string Meaning(string heading, int k) => IsOtherEnd(heading) ? $"{heading} (column {k + 1})" : LinkLines.Heading(heading);
        return [.. written.Select(Meaning)];
    }

    private static bool IsEnd(string key) => LinkLines.Heading(key) is "from" or "to";

    private static bool IsUsed(string key) => key == "loss" || Columns.Contains(key);

    // NumPy 2 writes its numbers as np.float64(0.5).
    [GeneratedRegex("""['"]([^'"]{1,100})['"]: *(?:np\.\w+\()?([^,})]*)""")]
    private static partial Regex Attribute();

    private string[] HeaderAt(int top)
    {
        var (place, cells) = lines.Rows[top];
        var below = lines.Rows.Skip(top + 1).Select(row => row.Cells);
        if (!RowNames.AreIn(cells, below, RowNames.MayBeSplit(lines.Separator, lines.TextAt(place))))
        {
            return Headings(cells);
        }

        complaints.NoticeAssumed(place, RowNames.Notice);
        return ["", .. Headings(cells)];
    }

    private List<LinkRow> Read()
    {
        var body = lines.Rows;
        if (headerRow is { } top)
        {
            CheckHeader(top);
            var headings = Array.ConvertAll(body[top].Cells, LinkLines.Heading);
            body = [.. body.Skip(top + 1).Where(row => !row.Cells.Select(LinkLines.Heading).SequenceEqual(headings))];
        }
        else if (body.Exists(row => row.Cells is [_, _, { Length: > 0 }, ..]))
        {
            complaints.Notice(
                wholeFile, "With no header, the third column is taken for the delivery, and a fourth for the delay.");
        }

        bool HoldsNumbers(int column) => header.ElementAtOrDefault(column) is "delivery" or "loss" or "delay";
        var numbers = body.SelectMany(row => row.Cells.Where((_, column) => HoldsNumbers(column)));
        var style = new NumberStyle(lines.Separator, numbers);
        complaints.Unless(
            body.Count > 0,
            wholeFile,
            "There are no links. Write a line for each: from, to, and if you wish delivery and delay.");
        return [.. body.TakeWhile(_ => !complaints.Overflowing).Select(row => Row(row.Place, row.Cells, style))];
    }

    private void CheckHeader(int top)
    {
        var place = lines.Rows[top].Place;
        if (lines.Rows.Take(top).Any(row => row.Cells.Count(cell => cell.Length > 0) > 1))
        {
            complaints.Notice(
                place,
                "This line is taken for the header, and those above it for a title. "
                + "If they are links, put a header from,to first.");
        }

        var counts = header.Where(heading => heading.Length > 0).CountBy(heading => heading);
        foreach (var (heading, count) in counts.Take(Limits.ComplaintsShown))
        {
            complaints.Unless(
                count == 1 || !IsUsed(heading),
                place,
                $"Two columns are headed {Spelling.Quote(heading)}. Remove or rename one.");
            NoticeIfUnused(heading);
        }
    }

    private void NoticeIfUnused(string key)
    {
        if (!IsUsed(key))
        {
            complaints.Notice(
                wholeFile, $"{Spelling.Quote(key)} is ignored. What counts is from, to, delivery or loss, and delay.");
        }
    }

    private LinkRow Row(Place place, string[] cells, NumberStyle style)
    {
        var attributes = Attribute().Matches(lines.AttributesAt(place))
            .Select(match => (Key: LinkLines.Plain(match.Groups[1].Value), Value: match.Groups[2].Value.Trim()))
            .ToList();
        foreach (var (key, _) in attributes.Where(one => IsEnd(one.Key)))
        {
            complaints.Notice(
                wholeFile, $"The attribute {Spelling.Quote(key)} is ignored. A link's ends are the names that begin its line.");
        }

        List<(string Key, string Value)> given = [.. header.Zip(cells), .. attributes.Where(one => !IsEnd(one.Key))];
        given.RemoveAll(one => one.Value.Length == 0);
        foreach (var key in given.Select(one => one.Key).Except(header))
        {
            NoticeIfUnused(key);
        }

        string? Text(string key) => given.FindLast(one => one.Key == key).Value;
        double? Number(string key, NumberRange allowed)
        {
            if (Text(key) is not { } cell)
            {
                return null;
            }

            var fault = style.TryParse(cell.TrimEnd('%', ' '), out var written);
            var value = cell.EndsWith('%') ? written / 100 : written;
            fault ??= allowed.Holds(value) ? null : $"but must be {allowed.Wording}.";
            complaints.Unless(fault is null, place, $"{key} is {Spelling.Quote(cell)}, {fault}");
            return value;
        }

        var (from, to) = (Text("from"), Text("to"));
        complaints.Unless(
            from is not null && to is not null,
            place,
            "A link needs two agents' names, the sender first. Fill them in, or remove the line.");
        complaints.Unless(
            cells.Skip(header.Length).All(cell => cell.Length == 0),
            place,
            "The line has too many cells. Write from, to, and if you wish delivery and delay, with no commas in numbers.");
        var delivery = Number("delivery", NumberRange.Probability) ?? (1 - Number("loss", NumberRange.Probability));
        return new(place, from ?? "", to ?? "", delivery, Number("delay", NumberRange.NotNegative));
    }
}
