namespace Spsa.Rx.Sweeps;

/// <summary>Simulates networks for every combination of some settings, and several seeds.</summary>
/// <remarks>Each combination is a cell. Run k has the same seed in every cell, so that cells compare fairly.</remarks>
public sealed record Sweep
{
    /// <summary>Describes a sweep. Nothing runs until <see cref="RunAsync"/>.</summary>
    /// <param name="settings">What varies. The last changes fastest. With none, only the seed varies.</param>
    /// <param name="build">Builds one run. It may be called more than once for a run, and must then build the same.</param>
    public Sweep(IEnumerable<Setting> settings, Func<SweepRun, Simulation> build)
    {
        Settings = [.. Require.NotNull(settings).Select(setting => Require.NotNull(setting))];
        Build = Require.NotNull(build);
    }

    /// <summary>The ticks of virtual time in each run.</summary>
    public required long Ticks { get; init; }

    /// <summary>The runs in each cell, each with a seed of its own. By default, 1.</summary>
    public int Runs { get; init; } = 1;

    /// <summary>The seed from which each run takes its own. By default 1, as in a scenario file.</summary>
    public Seed Seed { get; init; } = 1;

    /// <summary>The runs at a time, which changes no number. By default, 1.</summary>
    /// <remarks>Above 1, whatever runs share, such as an objective, is called from several threads at once.</remarks>
    public int Jobs { get; init; } = 1;

    /// <summary>The report's heading.</summary>
    public string Title { get; init => field = Require.NotNull(value); } = "Sweep";

    internal IReadOnlyList<Setting> Settings { get; }

    internal Func<SweepRun, Simulation> Build { get; }

    /// <summary>Checks the first run of every cell, and then plays all the runs. Cancelling keeps the finished cells.</summary>
    /// <exception cref="ArgumentException">Something is set wrongly. The message lists all that was found.</exception>
    /// <exception cref="InvalidOperationException">Building or playing a run threw. The message names the run.</exception>
    public async Task<SweepResult> RunAsync(CancellationToken cancellation = default)
    {
        var plan = new SweepPlan(this);
        var cells = await SweepRunner.Run(plan, Jobs, plan.Play, (_, _) => { }, cancellation).ConfigureAwait(false);
        return new(plan, cells);
    }
}
