using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>The finished experiments as a table, JSON, CSV and a report.</summary>
internal sealed record ReproduceResult(IReadOnlyList<(Experiment Experiment, Findings Findings)> Done, long Seed, bool Full)
{
    public int Status => Rows.All(row => row.Verdict.Holds) ? ExitStatus.Done : ExitStatus.Failed;

    public string Summary => $"{Rows.Count(row => row.Verdict.Holds)} of {Rows.Count()} claims hold, at {(Full ? "full" : "reduced")} size with seed {Seed}.";

    private IEnumerable<(string Name, Verdict Verdict)> Rows =>
        Done.SelectMany(one => one.Findings.Verdicts.Select(verdict => (one.Experiment.Name, verdict)));

    public TextTable Table() => new(
        ["experiment", "claim", "expected", "measured", "holds"],
        [.. Rows.Select(IReadOnlyList<string> (row) => [row.Name, row.Verdict.Claim.Text, .. Outcome(row.Verdict)])]);

    public JsonObject ToJson() => new()
    {
        ["claims"] = new JsonArray([.. Rows.Select(row => new JsonObject
        {
            ["experiment"] = row.Name,
            ["claim"] = row.Verdict.Claim.Text,
            ["paper"] = Paper(row.Verdict),
            ["expected"] = row.Verdict.Expected,
            ["measured"] = JsonOutput.Number(row.Verdict.Measured),
            ["holds"] = row.Verdict.Holds,
        })]),
    };

    public void Write(OutputFolder folder)
    {
        folder.WriteCsv("claims.csv", ["experiment", "claim", "paper", "expected", "measured", "holds"], Rows.Select(row => new[]
        {
            row.Name, row.Verdict.Claim.Text, Paper(row.Verdict), row.Verdict.Expected, OutputFolder.CsvNumber(row.Verdict.Measured), row.Verdict.Holds ? "true" : "false",
        }));
        folder.WriteFigures(Done.SelectMany(one => one.Findings.Figures.Select((figure, k) => ($"{one.Experiment.Name}-{k + 1}", figure))));
        folder.WriteReport(Done.Aggregate(new Report("The papers, reproduced").Paragraph(Summary), (report, one) => report
            .Heading(one.Experiment.Title)
            .Table(new(
                ["claim", "the paper", "expected", "measured", "holds"],
                [.. one.Findings.Verdicts.Select(IReadOnlyList<string> (verdict) => [verdict.Claim.Text, Paper(verdict), .. Outcome(verdict)])]))
            .Figures(one.Findings.Figures)));
    }

    private static string Paper(Verdict verdict) => verdict.Claim.PaperIsWrong ? $"Wrong: {verdict.Claim.Paper}" : verdict.Claim.Paper;

    private static string[] Outcome(Verdict verdict) => [verdict.Expected, Numbers.Short(verdict.Measured, 5), verdict.Holds ? "yes" : "NO"];
}
