namespace Spsa.Rx;

/// <summary>A source of random directions, read by number. The same number always gives the same direction.</summary>
/// <remarks>To write your own, derive from this class and take all randomness from a <see cref="Seed"/> and n.</remarks>
public abstract class Perturbation
{
    /// <summary>The variance of each coordinate. Coordinates are uncorrelated, so E[ξξᵀ] is this times the identity.</summary>
    public abstract double Variance { get; }

    /// <summary>No coordinate is ever larger than this in magnitude.</summary>
    public abstract double Bound { get; }

    /// <summary>Independent signs, ±1 with equal chance (Spall, 1992). They give the least variance.</summary>
    public static Perturbation Bernoulli(Seed seed) => new BernoulliPerturbation(seed.For("bernoulli"));

    /// <summary>Independent coordinates, uniform on [−1, 1].</summary>
    public static Perturbation Uniform(Seed seed) => new UniformPerturbation(seed.For("uniform"));

    /// <summary>Signs in cycles within which Σξξᵀ is a multiple of the identity, so that cross-talk cancels.</summary>
    /// <remarks>
    /// They are the rows of a Hadamard matrix (Bhatnagar, Fu, Marcus and Wang, 2003), with new column signs for each cycle.
    /// </remarks>
    public static Perturbation Orthogonal(Seed seed) => new OrthogonalPerturbation(seed.For("orthogonal"));

    /// <summary>The number of directions in one cycle of <see cref="Orthogonal"/>: the dimension, or a little more.</summary>
    public static int OrthogonalCycleLength(int dimension) => OrthogonalPerturbation.Order((int)Require.AtLeast(dimension, 1));

    /// <summary>Zig-zag exploration over this source W: ξₙ = ς(Wₙ − Wₙ₋₁) (Lauand and Meyn, A3ii).</summary>
    /// <remarks>
    /// The sum telescopes to ς(W_N − W₀), which cancels the objective's own level in a one-measurement estimate.
    /// It does not cancel measurement noise. The draws of W must be independent.
    /// </remarks>
    /// <param name="scale">ς. The default, 1/√2, keeps W's variance.</param>
    public Perturbation ZigZag(double scale = 0.7071067811865476) => new ZigZagPerturbation(this, Require.Positive(scale));

    /// <summary>Direction number <paramref name="n"/>. A loop reads from 1; zig-zag also reads 0.</summary>
    public Vec Draw(long n, int dimension)
    {
        var direction = Vec.Allocate((int)Require.AtLeast(dimension, 1), out var into);
        into.Clear();
        Fill(n, into);
        return direction;
    }

    /// <summary>Directions 1, 2, 3 and so on, without end. In a loop, call <c>Perturb</c>, never <c>Zip</c>.</summary>
    public IObservable<Vec> ToObservable(int dimension)
    {
        Require.AtLeast(dimension, 1);
        return Loop.From(0L, numbers => numbers.Select(n => n + 1)).Select(n => Draw(n, dimension));
    }

    /// <summary>Direction number <paramref name="n"/> as signs, if this source has it so.</summary>
    internal virtual SignVector? Signs(long n, int dimension) => null;

    /// <summary>Writes every coordinate of direction number <paramref name="n"/>. It must be a pure function of n.</summary>
    protected internal abstract void Fill(long n, Span<double> direction);
}
