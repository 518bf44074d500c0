namespace Spsa.Rx;

internal sealed class BernoulliPerturbation(Seed seed) : Perturbation
{
    public override double Variance => 1;

    public override double Bound => 1;

    internal override SignVector Signs(long n, int dimension) => new(seed.For(n), dimension, 1);

    protected internal override void Fill(long n, Span<double> direction) => SignVector.Write(seed.For(n), 1, direction);
}
