namespace Spsa.Rx;

/// <summary>What an agent's latest round of measurements tells its trust region.</summary>
/// <param name="Number">The rounds so far, with those that failed.</param>
/// <param name="Centre">Where the latest that succeeded was made.</param>
/// <param name="Widths">The widths of the agent's own model.</param>
/// <param name="Forecast">How well its own model foresaw the way there.</param>
internal sealed record LastRound(long Number, Vec Centre, Vec Widths, Forecast Forecast = default)
{
    public bool Failed => double.IsNaN(Forecast.Excess);

    /// <summary>Two rounds as one. Either may be missing.</summary>
    public static LastRound? Joined(LastRound? earlier, LastRound? later) => earlier is null || later is null
        ? earlier ?? later
        : later with { Forecast = earlier.Forecast.Then(later.Forecast) };
}

/// <summary>How well an agent's own model foresaw a move. It goes by slopes, since each batch has a level of its own.</summary>
/// <param name="Size">The size of the change that the model foresaw.</param>
/// <param name="Excess">How much more the objective rose, by the trapezoid rule.</param>
/// <param name="Error">The standard error of that.</param>
internal readonly record struct Forecast(double Size, double Excess, double Error)
{
    public static Forecast Failure { get; } = new(0, double.NaN, 0);

    public Forecast Then(Forecast next) => new(Size + next.Size, Excess + next.Excess, double.Hypot(Error, next.Error));
}
