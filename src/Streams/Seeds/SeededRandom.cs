namespace Spsa.Rx;

/// <summary>A seed's draws as a <see cref="Random"/>. The base class derives its other methods from these.</summary>
internal sealed class SeededRandom(Seed seed) : Random(0)
{
    private long drawn;

    public override double NextDouble() => Sample();

    public override int Next() => Next(int.MaxValue);

    public override int Next(int minValue, int maxValue) =>
        (int)(minValue + (long)(Sample() * Require.AtLeast((long)maxValue - minValue, 0, "maxValue - minValue")));

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    protected override double Sample() => seed.Uniform(++drawn);
}
