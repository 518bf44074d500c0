namespace Spsa.Rx.Sweeps;

/// <summary>What a sweep found. As text, it is a table with a row for each cell.</summary>
public sealed class SweepResult
{
    private readonly SweepSummary summary;

    internal SweepResult(SweepPlan plan, IReadOnlyList<CellResult> cells)
    {
        summary = new(plan, cells);
        Cells = [.. cells.Select(cell => new SweepCell(plan, cell))];
        Warnings = [.. summary.Warnings()];
    }

    /// <summary>The finished cells, in order.</summary>
    public IReadOnlyList<SweepCell> Cells { get; }

    /// <summary>Whether every cell finished, as they do unless the sweep is cancelled.</summary>
    public bool IsComplete => summary.IsComplete;

    /// <summary>What to know before believing the table, such as that runs diverged.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Writes results.csv, convergence.csv and report.html to a folder, which it makes if need be.</summary>
    /// <remarks>If no cell finished it writes nothing, so that earlier results stay.</remarks>
    public void Save(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        if (Cells.Count > 0)
        {
            Directory.CreateDirectory(folder);
            var html = PlainText.Invariantly(() => SweepReport.Of(summary).ToHtml());
            WholeFile.WriteEach(
                () => summary.WriteCsv(folder),
                () => WholeFile.Write(Path.Combine(folder, Report.FileName), file => file.Write(html)));
        }
    }

    /// <summary>The table, and then the warnings.</summary>
    public override string ToString()
    {
        var paragraphs = summary.Tables().Select(PlainText.Aligned).Concat(Warnings);
        return string.Join(Environment.NewLine + Environment.NewLine, paragraphs);
    }
}
