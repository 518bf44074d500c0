namespace Spsa.Rx;

/// <summary>
/// By how much an answer beats the start, on fresh evaluations that take turns and share seeds. Positive is better.
/// </summary>
/// <param name="Value">The mean difference. NaN if it was not measured.</param>
/// <param name="StandardError">Its standard error: 0 without noise, and NaN if it is unknown.</param>
public readonly record struct Improvement(double Value, double StandardError)
{
    /// <summary>Whether it is more than two standard errors above 0.</summary>
    public bool IsSignificant => Value > 2 * StandardError;

    internal static Improvement Unknown => new(double.NaN, double.NaN);
}
