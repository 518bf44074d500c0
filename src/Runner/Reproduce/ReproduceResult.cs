using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>The finished experiments as a table, JSON, CSV and a report.</summary>
internal sealed record ReproduceResult(IReadOnlyList<(Experiment Experiment, Findings Findings)> Done, long Seed, bool Full, bool Controls = false)
{
    public int Status => Rows.All(row => row.Verdict.Holds == (!Controls || row.Verdict.Claim.Arithmetic)) ? ExitStatus.Done : ExitStatus.Failed;

    public string Summary =>
        $"{Count(arithmetic: false, holds: !Controls)} claims about methods {(Controls ? "fail on the controls, as all must" : "hold")}, "
        + $"and {Count(arithmetic: true, holds: true)} checks of arithmetic hold, at {(Full ? "full" : "reduced")} size with seed {Seed}.";

    private IEnumerable<(string Name, Verdict Verdict)> Rows =>
        Done.SelectMany(one => one.Findings.Verdicts.Select(verdict => (one.Experiment.Name, verdict)));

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

    public void Write(OutputFolder folder)
    {
        folder.WriteCsv("claims.csv", ["experiment", "claim", "paper", "expected", "measured", "holds", "arithmetic", "sd"], Rows.Select(row => new[]
        {
            row.Name, row.Verdict.Claim.Text, Paper(row.Verdict), row.Verdict.Expected, OutputFolder.CsvNumber(row.Verdict.Measured), row.Verdict.Holds ? "true" : "false",
            row.Verdict.Claim.Arithmetic ? "true" : "false", row.Verdict.Sd is { } sd ? OutputFolder.CsvNumber(sd) : "",
        }));
        folder.WriteFigures(Done.SelectMany(one => one.Findings.Figures.Select((figure, k) => ($"{one.Experiment.Name}-{k + 1}", figure))));
        folder.WriteReport(Done.Aggregate(new Report(Controls ? "The controls" : "The papers, reproduced").Paragraph(Summary), (report, one) => report
            .Heading(Controls ? $"{one.Experiment.Title}. Control: {one.Experiment.Control}" : one.Experiment.Title)
            .Table(new(
                ["claim", "the paper", "expected", "measured", "holds"],
                [.. one.Findings.Verdicts.Select(IReadOnlyList<string> (verdict) => [Text(verdict), Paper(verdict), .. Outcome(verdict)])]))
            .Figures(one.Findings.Figures)));
    }

    private string Count(bool arithmetic, bool holds)
    {
        var verdicts = Rows.Select(row => row.Verdict).Where(verdict => verdict.Claim.Arithmetic == arithmetic).ToList();
        return $"{verdicts.Count(verdict => verdict.Holds == holds)} of {verdicts.Count}";
    }

    private static string Text(Verdict verdict) => verdict.Claim.Arithmetic ? $"Arithmetic: {verdict.Claim.Text}" : verdict.Claim.Text;

    private static string Paper(Verdict verdict) => verdict.Claim.PaperIsWrong ? $"Wrong: {verdict.Claim.Paper}" : verdict.Claim.Paper;

    private static string[] Outcome(Verdict verdict) =>
        [verdict.Expected, Numbers.Short(verdict.Measured, 5) + (verdict.Sd is { } sd ? $", sd {Numbers.Short(sd, 2)}" : ""), verdict.Holds ? "yes" : "NO"];
}
