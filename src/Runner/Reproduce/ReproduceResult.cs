using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>The finished experiments as a table, JSON, CSV and a report.</summary>
internal sealed record ReproduceResult(
    IReadOnlyList<(Experiment Experiment, Findings Findings)> Done, long Seed, bool Full, bool Controls = false)
{
    public int Status =>
        Rows.All(row => row.Verdict.Holds == MustHold(row.Verdict.Claim.Arithmetic)) ? ExitStatus.Done : ExitStatus.Failed;

    public string Summary =>
        $"{Count(arithmetic: false)} claims about methods {(Controls ? "fail on the controls, as all must" : "hold")}, "
        + $"and {Count(arithmetic: true)} checks of arithmetic hold, at {(Full ? "full" : "reduced")} size with seed {Seed}.";

    private IEnumerable<(string Name, Verdict Verdict)> Rows =>
        Done.SelectMany(one => one.Findings.Verdicts.Select(verdict => (one.Experiment.Name, verdict)));

    public string Heading(Experiment experiment) =>
        Controls ? $"{experiment.Title}. Control: {experiment.Control}" : experiment.Title;

    public TextTable Table() => new(
        ["experiment", "claim", "expected", "measured", "holds"],
        [.. Rows.Select(IReadOnlyList<string> (row) => [row.Name, Text(row.Verdict), .. Outcome(row.Verdict)])]);

    public JsonObject ToJson() => new()
    {
        ["controls"] = Controls,
        ["claims"] = new JsonArray([.. Rows.Select(row => new JsonObject
        {
            ["experiment"] = row.Name,
            ["claim"] = row.Verdict.Claim.Text,
            ["paper"] = Paper(row.Verdict),
            ["expected"] = row.Verdict.Expected,
            ["measured"] = JsonOutput.Number(row.Verdict.Measured),
            ["holds"] = row.Verdict.Holds,
            ["arithmetic"] = row.Verdict.Claim.Arithmetic,
            ["sd"] = row.Verdict.Sd is { } sd ? JsonOutput.Number(sd) : null,
        })]),
    };

    /// <exception cref="IOException">Some files could not be written. All the others were.</exception>
    public void Write(OutputFolder folder) => WholeFile.WriteEach(
        () => folder.WriteCsv(
            "claims.csv",
            ["experiment", "claim", "paper", "expected", "measured", "holds", "arithmetic", "sd"],
            Rows.Select(row => CsvRow(row.Name, row.Verdict))),
        () => folder.WriteFigures(
            from one in Done
            from figure in one.Findings.Figures.Index()
            select ($"{one.Experiment.Name}-{figure.Index + 1}", figure.Item)),
        () => folder.WriteReport(ToReport()));

    private Report ToReport()
    {
        var opening = new Report(Controls ? "The controls" : "The papers, reproduced").Paragraph(Summary);
        return Done.Aggregate(opening, (report, one) => report
            .Heading(Heading(one.Experiment))
            .Table(new(["claim", "the paper", "expected", "measured", "holds"], [.. one.Findings.Verdicts.Select(ReportRow)]))
            .Figures(one.Findings.Figures));
    }

    private bool MustHold(bool arithmetic) => arithmetic || !Controls;

    private string Count(bool arithmetic)
    {
        var verdicts = Rows.Select(row => row.Verdict).Where(verdict => verdict.Claim.Arithmetic == arithmetic).ToList();
        return $"{verdicts.Count(verdict => verdict.Holds == MustHold(arithmetic))} of {verdicts.Count}";
    }

    private static string[] CsvRow(string experiment, Verdict verdict) =>
    [
        experiment,
        verdict.Claim.Text,
        Paper(verdict),
        verdict.Expected,
        Csv.Number(verdict.Measured),
        verdict.Holds ? "true" : "false",
        verdict.Claim.Arithmetic ? "true" : "false",
        verdict.Sd is { } sd ? Csv.Number(sd) : "",
    ];

    private static string[] ReportRow(Verdict verdict) => [Text(verdict), Paper(verdict), .. Outcome(verdict)];

    private static string Text(Verdict verdict) =>
        verdict.Claim.Arithmetic ? $"Arithmetic: {verdict.Claim.Text}" : verdict.Claim.Text;

    private static string Paper(Verdict verdict) =>
        verdict.Claim.PaperIsWrong ? $"Wrong: {verdict.Claim.Paper}" : verdict.Claim.Paper;

    private static string[] Outcome(Verdict verdict)
    {
        var scatter = verdict.Sd is { } sd ? $", sd {Numbers.Short(sd, 2)}" : "";
        return [verdict.Expected, Numbers.Short(verdict.Measured, 5) + scatter, verdict.Holds ? "yes" : "NO"];
    }
}
