namespace Spsa.Rx.Sweeps;

/// <summary>A <see cref="Sweep"/> whose settings, and the first run of each cell, have been checked.</summary>
internal sealed class SweepPlan : ISweepPlan
{
    private readonly Sweep sweep;
    private readonly List<CellPlan> cells = [];

    public SweepPlan(Sweep sweep)
    {
        SweepChecks.ThrowIfAny(SweepChecks.Of(sweep));
        this.sweep = sweep;
        Grid = new([.. sweep.Settings.Select(setting => new Categories(setting.Name, setting.Labels))]);
        var complaints = new List<(int Cell, string Text)>();
        for (var cell = 0; cell < Grid.Count; cell++)
        {
            var first = Naming(cell, number: 0, () => Build(cell, number: 0).Simulation);
            complaints.AddRange(SweepChecks.Of(first).Select(text => (cell, text)));
            if (complaints.Count == 0)
            {
                cells.Add(new(this, cell, SimulationRun.LayoutOf(first, sweep.Ticks)));
                HasVerdicts |= first.IsSettled is not null;
            }
        }

        if (cells.Find(cell => cell.Layout.HasOptimum != cells[0].Layout.HasOptimum) is { } unlike)
        {
            complaints.Add((unlike.Index, "Some cells have an optimum and some an objective. Measure them all alike."));
        }

        SweepChecks.ThrowIfAny(complaints.DistinctBy(found => found.Text).Select(found => Place(found.Cell, 0) + found.Text));
    }

    public string Title => sweep.Title;

    public SweepGrid Grid { get; }

    public double TotalTicks => (double)Grid.Count * sweep.Runs * sweep.Ticks;

    public bool HasVerdicts { get; }

    public bool CountsEvaluations => false;

    public IReadOnlyList<string> Notices => [];

    public string HowToForget => "set the network's ForgetAfter, such as ForgetAfter = 50";

    public ICellPlan Cell(int cell) => cells[cell];

    public string Legend(string name) => name;

    public IEnumerable<string> Explain(IReadOnlyList<int> causes)
    {
        var unsettled = causes.Count(cause => cause != RunOutcome.Settled);
        return unsettled == 0 ? [] : [$"{unsettled} of {causes.Count} runs are unsettled: IsSettled answered no."];
    }

    public Report AddSource(Report page)
    {
        IReadOnlyList<string>[] rows =
        [
            ["ticks", $"{sweep.Ticks}"],
            ["runs in each cell", $"{sweep.Runs}"],
            ["seed", $"{sweep.Seed.Value}"],
        ];
        return page.Heading("What was run").Table(new(["setting", "value"], rows));
    }

    public Dictionary<Setting, int> Places(int cell) => sweep.Settings.Zip(Grid.Places(cell)).ToDictionary();

    /// <summary>Plays a run in this process. What it throws names the run.</summary>
    public ValueTask<RunOutcome> Play(RunIndex job, ICellPlan cell, Action<long> advanced, CancellationToken cancellation) =>
        Naming(job.Cell, job.Run, () => SweepRunner.Locally(job, cell, advanced, cancellation));

    private (SweepRun Run, Simulation Simulation) Build(int cell, int number)
    {
        var run = new SweepRun(Places(cell), sweep.Seed.For(number));
        return (run, sweep.Build(run) ?? throw new InvalidOperationException("Null was built. Return a Simulation."));
    }

    // Runs count from 1, as in results.csv.
    private string Place(int cell, int number) =>
        Grid.Axes.Count == 0 ? $"Run {number + 1}: " : $"Run {number + 1} of {Grid.Describe(cell)}: ";

    private T Naming<T>(int cell, int number, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new InvalidOperationException(Place(cell, number) + error.Message, error);
        }
    }

    private sealed record CellPlan(SweepPlan Plan, int Index, RunLayout Layout) : ICellPlan
    {
        public long Steps => Plan.sweep.Ticks;

        public int Runs => Plan.sweep.Runs;

        public IRunPlan Run(int number, CancellationToken cancellation)
        {
            var (run, simulation) = Plan.Build(Index, number);
            SweepChecks.ThrowIfAny(SweepChecks.Of(simulation));
            var built = new SimulationRun(simulation, run, Steps, cancellation);
            return Measures(built.Layout) == Measures(Layout) ? built : throw new ArgumentException(
                "It is measured otherwise than the first run of its cell. Keep the number of variables, SharesVector, "
                + "and the choice of an optimum or an objective, or vary them with a setting.");
        }

        public Report AddAnswer(Report page, Vec x) => page;

        private static (int Variables, bool SharesVector, bool HasOptimum) Measures(RunLayout layout) =>
            (layout.Variables.Count(), layout.SharesVector, layout.HasOptimum);
    }
}
