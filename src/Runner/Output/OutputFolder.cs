using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Where a command's files go. Each file appears whole or not at all.</summary>
internal sealed class OutputFolder
{
    public const string ReportName = Report.FileName;

    private readonly string folder;
    private readonly IReadOnlyList<string> inputs;

    private OutputFolder(string folder, IReadOnlyList<string> inputs)
    {
        this.folder = folder;
        this.inputs = inputs;
    }

    public string Location => folder;

    public static string PathOf(string? chosen, string fallback) => chosen ?? Path.Combine("spsa-results", fallback);

    /// <summary>Makes the folder and tries it, so that a long run is not lost for want of somewhere to write.</summary>
    /// <param name="chosen">The folder that the user named, if any.</param>
    /// <param name="fallback">Otherwise, its name under spsa-results.</param>
    /// <param name="inputs">The command's words. A file that one of them names is never moved.</param>
    public static Validation<Complaint, OutputFolder> Open(string? chosen, string fallback, params IReadOnlyList<string> inputs)
    {
        var folder = PathOf(chosen, fallback);
        try
        {
            Directory.CreateDirectory(folder);
            using var trial = File.Create(Path.Combine(folder, Path.GetRandomFileName()), 0, FileOptions.DeleteOnClose);
            trial.WriteByte(0);
            return new OutputFolder(folder, inputs);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = WriteFailure.Is(error) ? WriteFailure.Explain(error) : error.Message;
            return new Complaint(new(folder), $"Results cannot be written here. {cause} Or name another folder with --out.")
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

    /// <summary>Keeps a file that is about to be replaced in the folder "earlier", under the time it was written.</summary>
    /// <remarks>It is moved, which needs no room on the disk. But an input is copied, so that its path stays good.</remarks>
    public void KeepEarlier(string name)
    {
        if (IsInput(name))
        {
            using var old = File.OpenRead(Path.Combine(folder, name));
            WholeFile.Write(EarlierPath(name), file => old.CopyTo(file.BaseStream));
        }
        else if (File.Exists(Path.Combine(folder, name)))
        {
            MoveToEarlier(name);
        }
    }

    /// <summary>Moves away a file that this run does not replace, so that it does not pass for this run's, and says so.</summary>
    public void SetAside(string name)
    {
        var path = Path.Combine(folder, name);
        if (File.Exists(path))
        {
            var fate = IsInput(name) ? "It stays, because the command names it" : $"It is now {MoveToEarlier(name)}";
            Terminal.Say($"{path}: This is not from this run. {fate}.");
        }
    }

    public void WriteFigures(IEnumerable<(string Name, Figure Figure)> figures) =>
        WholeFile.WriteEach(figures.Select(Action (one) => () => Write($"{one.Name}.svg", Plots.Svg(one.Figure, Report.Wide))));

    public void WriteReport(Report report) => Terminal.Say($"Report: {Write(ReportName, report.ToHtml())}");

    public string Write(string name, string text) => Write(name, file => file.Write(text));

    public string Write(string name, Stream contents) => Write(name, file => contents.CopyTo(file.BaseStream));

    private string Write(string name, Action<StreamWriter> write) => WholeFile.Write(Path.Combine(folder, name), write);

    private bool IsInput(string name) => inputs.Any(input => FileIdentity.Same(Path.Combine(folder, name), input));

    private string MoveToEarlier(string name)
    {
        var kept = EarlierPath(name);
        File.Move(Path.Combine(folder, name), kept, overwrite: true);
        return kept;
    }

    private string EarlierPath(string name)
    {
        var earlier = Path.Combine(folder, "earlier");
        Directory.CreateDirectory(earlier);
        return Path.Combine(earlier, $"{File.GetLastWriteTime(Path.Combine(folder, name)):yyyy-MM-dd-HHmmss-fff}-{name}");
    }
}
