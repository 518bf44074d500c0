namespace Spsa.Rx;

internal sealed class ZigZagPerturbation(Perturbation source, double scale) : Perturbation
{
    public override double Variance { get; } = 2 * scale * scale * source.Variance;

    public override double Bound => 2 * scale * source.Bound;

    // Reading Wₙ₋₁ again by its number gives the very same draw, so the source needs no memory.
    protected internal override void Fill(long n, Span<double> direction)
    {
        var few = default(SmallBuffer);
        var d = direction.Length;
        var previous = d <= SmallBuffer.Length ? ((Span<double>)few)[..d] : new double[d];
        source.Fill(n - 1, previous);
        source.Fill(n, direction);
        for (var i = 0; i < direction.Length; i++)
        {
            direction[i] = scale * (direction[i] - previous[i]);
        }
    }

    [System.Runtime.CompilerServices.InlineArray(Length)]
    private struct SmallBuffer
    {
        public const int Length = 8;

        private double first;
    }
}
