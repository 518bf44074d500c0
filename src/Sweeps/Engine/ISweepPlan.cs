namespace Spsa.Rx.Sweeps;

/// <summary>What is to be swept: a <see cref="Sweep"/> in code, or a scenario file of the tool.</summary>
internal interface ISweepPlan
{
    string Title { get; }

    SweepGrid Grid { get; }

    /// <summary>The ticks of all the runs together.</summary>
    double TotalTicks { get; }

    /// <summary>Whether runs get a verdict. Without one, a count of unsettled runs would be a false comfort.</summary>
    bool HasVerdicts { get; }

    /// <summary>Whether every evaluation is sure to be counted, so that a count of 0 means that there were none.</summary>
    bool CountsEvaluations { get; }

    /// <summary>What was worth telling before anything ran.</summary>
    IReadOnlyList<string> Notices { get; }

    /// <summary>How to have a silent peer left out, as the end of a sentence.</summary>
    string HowToForget { get; }

    ICellPlan Cell(int cell);

    /// <summary>The same cell, for a sweep that plays so many runs at a time. It may take the cores left idle.</summary>
    ICellPlan CellToPlay(int cell, int jobs) => Cell(cell);

    /// <summary>A cell's name in a chart's legend.</summary>
    string Legend(string name);

    /// <summary>What to say of the unsettled runs, given the <see cref="RunOutcome.Cause"/> of every run.</summary>
    IEnumerable<string> Explain(IReadOnlyList<int> causes);

    /// <summary>Ends the report with what was run.</summary>
    Report AddSource(Report page);
}
