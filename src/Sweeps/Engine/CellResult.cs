using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Sweeps;

/// <summary>The runs of one cell. Runs that diverged are counted, and left out of every mean and band.</summary>
internal sealed class CellResult
{
    public CellResult(int cell, ICellPlan plan, RunOutcome[] outcomes)
    {
        var sound = Array.FindAll(outcomes, outcome => !outcome.Diverged);
        var layout = plan.Layout;
        Cell = cell;
        Diverged = outcomes.Length - sound.Length;
        HasDistance = layout.HasOptimum;
        Variables = [.. layout.Variables];
        Agents = [.. layout.Judged.Take(RunRecorder.Traced).Select(layout.NameOf)];
        Ticks = Array.ConvertAll(RunRecorder.Checkpoints(plan.Steps), tick => (double)tick);
        Mean = Vec.Generate(Variables.Count, i => sound.Select(run => run.Final[i]).Mean());
        Sd = Vec.Generate(Variables.Count, i => sound.Select(run => run.Final[i]).StandardDeviation());
        Final = sound.Select(run => run.Progress[^1]).Mean();
        Worst = sound.Select(run => run.Progress[^1]).DefaultIfEmpty(double.NaN).Max();
        double[] Quantile(double p) => [.. Ticks.Select((_, k) => sound.Select(run => run.Progress[k]).Quantile(p))];
        (Low, Median, High) = (Quantile(0.1), Quantile(0.5), Quantile(0.9));
        Disagreement = layout.SharesVector ? sound.Select(run => run.Disagreement).Mean() : null;
        Runs = Array.ConvertAll(outcomes, outcome => outcome with { Progress = [.. outcome.Progress.TakeLast(1)] });
    }

    public int Cell { get; }

    /// <summary>The runs, each with only the last of its progress.</summary>
    public IReadOnlyList<RunOutcome> Runs { get; }

    public int Diverged { get; }

    /// <summary>The runs whose verdict is that they did not settle.</summary>
    public int Unsettled => Runs.Count(run => run.Cause != RunOutcome.Settled);

    public IReadOnlyList<string> Variables { get; }

    /// <summary>The names of the agents that a trace follows.</summary>
    public IReadOnlyList<string> Agents { get; }

    /// <summary>Whether progress is a distance from the optimum, rather than a value of the objectives.</summary>
    public bool HasDistance { get; }

    public string Measure => HasDistance ? "distance" : "objective";

    public Vec Mean { get; }

    public Vec Sd { get; }

    /// <summary>The mean of the progress at the end.</summary>
    public double Final { get; }

    public double Worst { get; }

    /// <summary>For a shared vector, the mean of how far the agents ended apart.</summary>
    public double? Disagreement { get; }

    /// <summary>Each kind of cost, as a mean over all the runs.</summary>
    public IEnumerable<(string Name, double Mean)> Spent =>
        Costs.Kinds.Select(kind => (kind.Name, Runs.Average(run => (double)kind.Of(run.Costs))));

    public double[] Ticks { get; }

    public double[] Low { get; }

    public double[] Median { get; }

    public double[] High { get; }
}
