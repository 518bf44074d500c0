using LanguageExt;
using nietras.SeparatedValues;

namespace Spsa.Rx.Runner;

/// <summary>Where a command's files go. Each file appears whole or not at all.</summary>
internal sealed class OutputFolder
{
    public const string ReportName = "report.html";

    private readonly string folder;

    private OutputFolder(string folder) => this.folder = folder;

    public static string PathOf(string? chosen, string fallback) => chosen ?? Path.Combine("spsa-results", fallback);

    /// <summary>Makes the folder and tries it, so that a long run is not lost for want of somewhere to write.</summary>
    public static Validation<Complaint, OutputFolder> Open(string? chosen, string fallback)
    {
        var folder = PathOf(chosen, fallback);
        try
        {
            Directory.CreateDirectory(folder);
            using var trial = File.Create(Path.Combine(folder, Path.GetRandomFileName()), 0, FileOptions.DeleteOnClose);
            trial.WriteByte(0);
            return new OutputFolder(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new Complaint(new(folder), $"Results cannot be written here. {error.Message} Name another folder with --out.")
                .Fail<OutputFolder>();
        }
    }

    /// <summary>A user's text, marked so that a spreadsheet does not run it as a formula.</summary>
    public static string CsvText(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..] && Numbers.Parse(text) is null ? $"'{text}" : text;

    /// <summary>Every digit, or an empty cell for no value.</summary>
    public static string CsvNumber(double value) => double.IsNaN(value) ? "" : Numbers.Exact(value);

    /// <summary>A cell's text without the mark that <see cref="CsvText"/> gave it.</summary>
    public static string Unmarked(string cell) => cell is ['\'', .. var rest] && CsvText(rest) == cell ? rest : cell;

    public static SepWriter Csv(TextWriter file) =>
        Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(file, leaveOpen: true);

    public static void AddRow(SepWriter csv, IEnumerable<string> cells)
    {
        using var row = csv.NewRow();
        foreach (var (i, cell) in cells.Index())
        {
            row[i].Set(CsvText(cell));
        }
    }

    public string WriteCsv(string name, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        Write(name, file =>
        {
            using var csv = Csv(file);
            foreach (var cells in rows.Prepend(headings))
            {
                AddRow(csv, cells);
            }
        });

    /// <summary>A file that has no name, and so goes with the process.</summary>
    public FileStream Scratch()
    {
        var path = Path.Combine(folder, Path.GetRandomFileName());
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(path);
        return file;
    }

    /// <summary>Copies a file that is about to be replaced to the folder "earlier", under the time it was written.</summary>
    public void KeepEarlier(string name)
    {
        if (new FileInfo(Path.Combine(folder, name)) is { Exists: true } old)
        {
            var earlier = Directory.CreateDirectory(Path.Combine(folder, "earlier")).FullName;
            old.CopyTo(Path.Combine(earlier, $"{old.LastWriteTime:yyyy-MM-dd-HHmmss-fff}-{name}"), overwrite: true);
        }
    }

    public void WriteFigures(IEnumerable<(string Name, Figure Figure)> figures)
    {
        foreach (var (name, figure) in figures)
        {
            Write($"{name}.svg", Plots.Svg(figure, Report.Wide));
        }
    }

    public void WriteReport(Report report) => Terminal.Say($"Report: {Write(ReportName, report.ToHtml())}");

    public string Write(string name, string text) => Write(name, file => file.Write(text));

    public string Write(string name, Stream contents) => Write(name, file => contents.CopyTo(file.BaseStream));

    private string Write(string name, Action<StreamWriter> write)
    {
        var path = Path.Combine(folder, name);
        var draft = $"{path}.{Environment.ProcessId}.part";
        try
        {
            using (var file = File.CreateText(draft))
            {
                write(file);
            }

            File.Move(draft, path, overwrite: true);
            return path;
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
