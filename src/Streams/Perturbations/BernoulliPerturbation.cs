namespace Spsa.Rx;

internal sealed class BernoulliPerturbation(Seed seed) : Perturbation
{
    public override double Variance => 1;

    public override double Bound => 1;

    // Coordinate i is −1 when bit i mod 64 of the step's word i / 64 is set.
    protected internal override void Fill(long n, Span<double> direction)
    {
        var (step, bits) = (seed.For(n), 0UL);
        for (var i = 0; i < direction.Length; i++)
        {
            bits = i % 64 == 0 ? step.Bits(i / 64) : bits >> 1;
            direction[i] = 1 - (2 * (int)(bits & 1));
        }
    }
}
