namespace Spsa.Rx.Runner;

// A scenario file as the sweep engine sees it.
internal sealed partial class ScenarioFile : ISweepPlan
{
    public const string HowToForget = "set 'forget' at the top of the file, such as forget = 50";

    private const int SourceShown = 20_000;

    string ISweepPlan.Title => $"Simulation of {Path.GetFileName(Source.Name)}";

    SweepGrid ISweepPlan.Grid => Sweep.Grid;

    double ISweepPlan.TotalTicks => Sizes.Sum(size => (double)size.Runs * size.Steps);

    bool ISweepPlan.HasVerdicts => true;

    bool ISweepPlan.CountsEvaluations => true;

    string ISweepPlan.HowToForget => HowToForget;

    ICellPlan ISweepPlan.Cell(int cell) => Cell(cell);

    string ISweepPlan.Legend(string name) => name.Replace("links.", "");

    IEnumerable<string> ISweepPlan.Explain(IReadOnlyList<int> causes) =>
        VerdictNotices.Of([.. causes.Select(cause => (RunVerdict)cause)]);

    Report ISweepPlan.AddSource(Report page)
    {
        var listing = Source.Text.Length > SourceShown ? $"{Source.Text[..SourceShown]}\n..." : Source.Text;
        return page.Heading("The scenario").Listing(listing);
    }

    ICellPlan ISweepPlan.CellToPlay(int cell, int jobs) => Cell(cell).WithThreads(jobs, Sizes.Sum(size => (long)size.Runs));
}
