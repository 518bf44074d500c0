namespace Spsa.Rx;

internal sealed class UniformPerturbation(Seed seed) : Perturbation
{
    public override double Variance => 1.0 / 3;

    public override double Bound => 1;

    protected internal override void Fill(long n, Span<double> direction)
    {
        var step = seed.For(n);
        for (var i = 0; i < direction.Length; i++)
        {
            direction[i] = (2 * step.Uniform(i)) - 1;
        }
    }
}
