namespace Spsa.Rx.Sweeps;

/// <summary>The runs of one combination of settings. A setting gives its value in it: <c>loss[cell]</c>.</summary>
public sealed class SweepCell
{
    private readonly string name;

    internal SweepCell(SweepPlan plan, CellResult cell)
    {
        name = plan.Grid.Name(cell.Cell);
        Places = plan.Places(cell.Cell);
        Runs = [.. cell.Runs.Select(outcome => new RunResult(outcome))];
        MeanProgress = cell.Final;
    }

    /// <summary>Its runs. Those at the same place in two cells had the same seed.</summary>
    public IReadOnlyList<RunResult> Runs { get; }

    /// <summary>The mean distance or objective at the end of the runs that did not diverge. NaN if all did.</summary>
    public double MeanProgress { get; }

    internal IReadOnlyDictionary<Setting, int> Places { get; }

    /// <summary>Its settings, such as "method = gossip, loss = 0.5".</summary>
    public override string ToString() => name;
}
