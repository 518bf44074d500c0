namespace Spsa.Rx;

/// <summary>Watches a run without noise for its end. A standstill may be a kink or a wrong metric, so a fresh start must confirm it.</summary>
/// <param name="First">The first value.</param>
/// <param name="Best">The least value at a foothold.</param>
/// <param name="Idle">The rounds since that fell.</param>
/// <param name="Standstill">The least value when the run last stood still.</param>
internal readonly record struct Course(double First, double Best, int Idle, double Standstill)
{
    public static Course Start { get; } = new(double.NaN, double.PositiveInfinity, 0, double.PositiveInfinity);

    /// <summary>Whether starting afresh found nothing that is better by a billionth of the whole gain.</summary>
    public bool Confirmed => Standstill - Best <= 1e-9 * (First - Best);

    public Course With(double value) =>
        new(double.IsNaN(First) ? value : First, Math.Min(Best, value), value < Best - (1e-15 * Math.Abs(value)) ? 0 : Idle + 1, Standstill);

    public bool StandsStill(Belief belief) => belief.Noise is { Variance: 0, Samples: > 0 }
        && (Idle > 20 + (2 * belief.At.X.Length / belief.Pairs) || (belief.Radius * belief.Metric.Spread()).IsWithin(1e-12));
}
