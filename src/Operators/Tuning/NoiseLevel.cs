namespace Spsa.Rx;

/// <summary>A running estimate of the noise's variance, from points that were measured twice.</summary>
internal readonly record struct NoiseLevel(double Variance, double Samples)
{
    private const double Memory = 30;

    public double Sd => Math.Sqrt(Variance);

    public NoiseLevel With(double scatter) => double.IsFinite(scatter) && Math.Min(Samples + 1, Memory) is var samples
        ? new(Variance + ((scatter - Variance) / samples), samples)
        : this;

    /// <summary>After real progress the noise may be of another size, so what was seen before counts for less.</summary>
    public NoiseLevel Doubted() => this with { Samples = Math.Min(Samples, 3) };
}
