using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Where a command's files go. Each file appears whole or not at all.</summary>
internal sealed class OutputFolder
{
    public const string ReportName = Report.FileName;

    private readonly string folder;

    private OutputFolder(string folder) => this.folder = folder;

    public string Location => folder;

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

    public string WriteCsv(string name, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        Csv.Write(Path.Combine(folder, name), headings, rows);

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

    private string Write(string name, Action<StreamWriter> write) => WholeFile.Write(Path.Combine(folder, name), write);
}
