using nietras.SeparatedValues;
using static Spsa.Rx.Runner.EvaluationColumns;

namespace Spsa.Rx.Runner;

/// <summary>evaluations.csv. Its rows wait on disk until the run ends, in a file with no name.</summary>
/// <remarks>So a long run needs no memory for them, and a killed one leaves no litter.</remarks>
internal sealed class EvaluationsFile : IDisposable
{
    private const string Name = "evaluations.csv";

    private readonly TuningProblem problem;
    private readonly OutputFolder folder;
    private readonly FileStream spool;
    private readonly StreamWriter text;
    private readonly SepWriter csv;
    private Exception? fault;

    public EvaluationsFile(TuningProblem problem, OutputFolder folder)
    {
        this.problem = problem;
        this.folder = folder;
        spool = folder.Scratch();
        text = new(spool, bufferSize: 1 << 16, leaveOpen: true);
        csv = Csv.Writer(text);
        var names = problem.Parameters.Names;
        string[] points = problem.Duels
            ? [.. names.Select(name => $"plus.{name}"), .. names.Select(name => $"minus.{name}")]
            : [.. names];
        string[] own = [Value, EvaluationColumns.Seed, Seconds, Failure, Given, .. IfInstances(Instance)];
        var outputs = OfOutputs(problem.Options.Requirements, points);
        AddRow([.. points, .. own.Select(column => Heading(column, points)), .. outputs]);
    }

    public void Add(Evaluation evaluation) => AddRow(
    [
        .. Cells(evaluation.X),
        .. problem.Duels ? Cells(evaluation.Against) : [],
        Csv.Number(evaluation.Value),
        evaluation.Seed is { } seed ? $"{Placeholders.SeedOf(seed)}" : "",
        Csv.Number(evaluation.Duration?.TotalSeconds ?? double.NaN),
        PlainText.Printable(evaluation.Failure ?? ""),
        evaluation.IsGiven ? "true" : "false",
        .. IfInstances(PlainText.Printable(evaluation.Instance ?? "")),
        .. problem.Options.Requirements.Select((_, j) => j < evaluation.Outputs.Length ? Csv.Number(evaluation.Outputs[j]) : ""),
    ]);

    /// <summary>Puts the file in its place, and keeps the one that was there.</summary>
    /// <exception cref="IOException">It could not be written.</exception>
    public void Publish()
    {
        Try(text.Flush);
        if (fault is not null)
        {
            folder.SetAside(Name);
            var path = Path.Combine(folder.Location, Name);
            throw new IOException($"{path}: The file could not be written. {WriteFailure.Explain(fault)}", fault);
        }

        spool.Position = 0;
        folder.KeepEarlier(Name);
        folder.Write(Name, spool);
    }

    // The writers hold nothing but buffers, and closing them would write once more to a disk that may be full.
    public void Dispose() => spool.Dispose();

    private IEnumerable<string> Cells(Vec x) =>
        problem.Parameters.Parameters.Select((one, i) => i < x.Length ? one.Text(x[i]) : "");

    private string[] IfInstances(string cell) => problem.Options.Instances.Count > 0 ? [cell] : [];

    private void AddRow(string[] cells) => Try(() => Csv.AddRow(csv, cells));

    private void Try(Action write)
    {
        try
        {
            if (fault is null)
            {
                write();
            }
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            // A table that cannot be kept is no reason to end a run of days.
            fault = error;
        }
    }
}
