using System.Text.RegularExpressions;
using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>--given: reads a table of earlier measurements as a spreadsheet or a person saved it.</summary>
internal sealed partial class GivenFile
{
    private readonly ParameterList list;
    private readonly string[] header;
    private readonly int[] columns;
    private readonly int value;
    private readonly int seed;
    private readonly int failure;
    private readonly int seconds;
    private readonly int instance;
    private readonly int[] outputs;
    private readonly ILookup<string, string> instances;

    private GivenFile(GivenHeader found, ParameterList list, string[] outputHeadings, IReadOnlyList<string> instanceNames)
    {
        int Only(string column) => found.Own(column) is [var only] ? only : -1;
        this.list = list;
        header = found.Cells;
        columns = [.. list.Names.Select(name => found.OfParameter(name)[0])];
        value = Only(EvaluationColumns.Value);
        seed = Only(EvaluationColumns.Seed);
        failure = Only(EvaluationColumns.Failure);
        seconds = Only(EvaluationColumns.Seconds);
        instance = instanceNames.Count > 0 ? Only(EvaluationColumns.Instance) : -1;
        outputs = [.. outputHeadings.Select(name => found.OfParameter(name)[0])];
        instances = instanceNames.ToLookup(name => PlainText.Printable(name).Trim());
    }

    /// <summary>The measurements, with instances and outputs if the run's <paramref name="options"/> call for them.</summary>
    public static Validation<Complaint, Evaluation[]> Read(
        TextFile file, ParameterList list, Action<string> warn, OptimizeOptions? options = null)
    {
        var lines = file.Text.Split('\n', CsvRows.TitleLines + 1);
        var complaints = new Complaints();
        var outputHeadings = EvaluationColumns.OfOutputs(options?.Requirements ?? [], list.Names);
        var found = GivenHeader.Find(lines, [.. list.Names, .. outputHeadings]);
        var place = new Place(file.Name, found.LinesAbove + 1);
        complaints.AddAll(found.Faults().Take(Limits.ComplaintsShown + 1).Select(fault => new Complaint(place, fault)));
        if (complaints.Count > 0)
        {
            return complaints.Or<Evaluation[]>(() => []);
        }

        var reader = new GivenFile(found, list, outputHeadings, options?.Instances ?? []);
        if (reader is { instances.Count: > 0, instance: < 0 })
        {
            var heading = Spelling.Quote(EvaluationColumns.Heading(EvaluationColumns.Instance, list.Names));
            warn($"{place}: With no single column {heading}, each value is taken for a mean over all instances.");
        }

        var text = string.Join('\n', lines.Skip(found.LinesAbove));
        var table = CsvRows.Each(file.Name, text, found.LinesAbove, found.Separator, complaints);

        // One row more than the limit may be a total, so two are too many.
        var rows = table.Skip(1).Where(row => reader.IsMeasurement(row.Cells)).Take(Limits.Given + 2).ToList();
        if (rows is [_, .., var last] && reader.IsTotal(last.Cells))
        {
            warn($"{last.Place}: The last row is taken to sum up those above, and is skipped.");
            rows.RemoveAt(rows.Count - 1);
        }

        if (rows.Count > Limits.Given)
        {
            complaints.Add(place, $"There are more than {Limits.Given:N0} rows. Give the latest, or a sample of them.");
            return complaints.Or<Evaluation[]>(() => []);
        }

        if (rows.Find(row => reader.HasUnreadSeed(row.Cells)) is { Cells: not null } odd)
        {
            warn($"{odd.Place}: The seed {Spelling.Quote(Cell(odd.Cells, reader.seed))} is ignored, as are any like it. "
                + $"To mark rows that share their randomness, use whole numbers from 0 to {int.MaxValue}.");
        }

        var style = new NumberStyle(found.Separator, rows.SelectMany(row => reader.NumberCells(row.Cells)));
        Evaluation[] read = [.. rows.TakeWhile(_ => !complaints.Overflowing).Select(row => reader.Read(row, style, complaints))];
        return complaints.Or(() => read);
    }

    private static string Cell(string[] cells, int column) => cells.ElementAtOrDefault(column) ?? "";

    private static Seed? SeedIn(string cell) =>
        int.TryParse(WholeNumber().Match(cell).Groups[1].ValueSpan, CultureInfo.InvariantCulture, out var number)
            ? Placeholders.SeedFrom(number)
            : null;

    // pandas writes 5 as 5.0 in a column that has an empty cell.
    [GeneratedRegex("^([0-9]+)([.,]00?)?$")]
    private static partial Regex WholeNumber();

    private bool HasUnreadSeed(string[] cells) => Cell(cells, seed) is { Length: > 0 } cell && SeedIn(cell) is null;

    // A header may come again where two files were joined.
    private bool IsMeasurement(string[] cells) =>
        cells.Any(cell => cell.Length > 0) && !columns.Append(value).All(column => Cell(cells, column) == header[column]);

    private bool IsTotal(string[] cells)
    {
        var first = Array.FindIndex(cells, cell => cell.Length > 0);
        var parameter = list.Parameters.ElementAtOrDefault(Array.IndexOf(columns, first));
        return CsvRows.IsTotal(cells[first]) && parameter?.PlaceOf(cells[first]) is null;
    }

    private IEnumerable<string> NumberCells(string[] cells) =>
        columns.Where((_, i) => !list.Parameters[i].IsChoice()).Append(value).Concat(outputs)
            .Select(column => Cell(cells, column));

    private Evaluation Read((Place Place, string[] Cells) row, NumberStyle style, Complaints complaints)
    {
        var (place, cells) = row;
        if (CsvRows.Overflows(header, cells))
        {
            complaints.Add(place, CsvRows.TooManyCells);
            return default;
        }

        void Check(int column, string? fault)
        {
            if (fault is not null)
            {
                var state = Cell(cells, column) is { Length: > 0 } text
                    ? $"{Spelling.Quote(text)}, {fault}"
                    : "empty. Fill it in, or remove the row.";
                complaints.Add(place, $"Column {Spelling.Quote(header[column])} is {state}");
            }
        }

        var x = new double[columns.Length];
        foreach (var (i, column) in columns.Index())
        {
            Check(column, list.Parameters[i].TryRead(Cell(cells, column), style, out x[i]));
        }

        var measured = double.NaN;
        var saysFailed = Cell(cells, value).ToLowerInvariant() is "" or "failed" or "nan";
        if (!saysFailed && style.TryParse(Cell(cells, value), out measured) is { } wrong)
        {
            Check(value, $"{wrong} For a failure, write failed.");
        }

        double Output(int column)
        {
            var fault = style.TryParse(Cell(cells, column), out var output);
            Check(column, fault ?? (double.IsFinite(output) ? null : "which is not finite. Give a number, or the value failed."));
            return output;
        }

        var named = Cell(cells, instance);
        string[] fitting = [.. instances[instances.Contains(named) ? named : Csv.Unmarked(named)]];
        const string Unknown = "which is not one of the instances. Name one of them, or none for a mean over all.";
        Check(instance, named.Length == 0 || fitting.Length == 1 ? null : Unknown);
        var reason = Cell(cells, failure) is { Length: > 0 } told ? Csv.Unmarked(told) : "It failed.";
        return new(x, measured, double.IsFinite(measured) ? null : reason)
        {
            Instance = named.Length == 0 ? null : fitting.FirstOrDefault(),
            Outputs = double.IsFinite(measured) ? [.. outputs.Select(Output)] : default(Vec),
            Seed = SeedIn(Cell(cells, seed)),
            Duration = style.TryParse(Cell(cells, seconds), out var took) is null && took is >= 0 and < 1e9
                ? TimeSpan.FromSeconds(took)
                : null,
        };
    }
}
