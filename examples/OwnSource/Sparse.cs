using Spsa.Rx;

namespace OwnSource;

/// <summary>Moves each coordinate by ±1 with some chance, and leaves it alone otherwise.</summary>
internal sealed class Sparse(Seed seed, double chance, double declaredVariance) : Perturbation
{
    public override double Variance => declaredVariance;

    public override double Bound => 1;

    protected override void Fill(long n, Span<double> direction)
    {
        var step = seed.For(n);
        for (var i = 0; i < direction.Length; i++)
        {
            var u = step.Uniform(i);
            var sign = u < chance / 2 ? -1 : 1;
            direction[i] = u < chance ? sign : 0;
        }
    }
}
