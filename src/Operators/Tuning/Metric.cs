using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>A change of coordinates x = Bz in which the objective is about equally curved in every direction.</summary>
/// <remarks>Beyond <see cref="LargestLearnt"/> dimensions B stays the identity, so that an evaluation costs time linear in d.</remarks>
internal sealed class Metric
{
    public const int LargestLearnt = 100;

    private readonly int dimension;
    private readonly Matrix<double>? shape;
    private readonly Lazy<Matrix<double>> inverse;

    private Metric(int dimension, Matrix<double>? shape) => (this.dimension, this.shape, inverse) = (dimension, shape, new(() => shape!.Inverse()));

    public bool IsLearnt => shape is not null;

    public static Metric Identity(int dimension) => new(dimension, dimension <= LargestLearnt ? CreateMatrix.DenseIdentity<double>(dimension) : null);

    public Vec StepOut(Vec z) => shape is null ? z : Vec.FromMathNet(shape * z.ToMathNet());

    public Vec StepIn(Vec x) => shape is null ? x : Vec.FromMathNet(inverse.Value * x.ToMathNet());

    public Vec SlopeIn(Vec gradient) => shape is null ? gradient : Vec.FromMathNet(shape.TransposeThisAndMultiply(gradient.ToMathNet()));

    public Vec SlopeOut(Vec gradient) => shape is null ? gradient : Vec.FromMathNet(inverse.Value.TransposeThisAndMultiply(gradient.ToMathNet()));

    /// <summary>Unit directions in z: whole orthonormal bases, or in many dimensions the next rows of a Hadamard matrix.</summary>
    public Vec[] Directions(int count, long round, bool axes, Seed seed) => shape is null
        ? [.. Enumerable.Range(0, count).Select(j => HadamardRow((round * count) + j, seed))]
        : [.. Enumerable.Range(0, count / dimension).SelectMany(basis => Basis(axes, seed.For(round).For(basis)).EnumerateColumns().Select(Vec.FromMathNet))];

    /// <summary>Stretches each of a set of orthonormal directions by its own factor (Glasmachers and Krause's Hessian estimation).</summary>
    public Metric Stretched(IEnumerable<Vec> basis, double[] factors)
    {
        var q = CreateMatrix.DenseOfColumnArrays(basis.Select(direction => direction.ToArray()));
        return new(dimension, (shape! * q.MapIndexed((_, j, value) => value * factors[j])).TransposeAndMultiply(q));
    }

    /// <summary>The BFGS update in product form, after which the gradient changes by y along the step s, at unit curvature.</summary>
    public Metric WithSecant(Vec s, Vec y)
    {
        var (sy, ss) = (s.Dot(y), s.Dot(s));
        return new(dimension, shape! + (shape! * s.ToMathNet()).OuterProduct(((s / Math.Sqrt(sy) / Math.Sqrt(ss)) - (y / sy)).ToMathNet()));
    }

    /// <summary>How far a unit direction moves each coordinate, as a root mean square over directions.</summary>
    public Vec Spread() => (shape is null ? Vec.Repeat(1, dimension) : Vec.FromMathNet(shape.RowNorms(2))) / Math.Sqrt(dimension);

    /// <summary>The same metric with each coordinate's moves scaled.</summary>
    public Metric Scaled(Vec factors) => shape is null ? this : new(dimension, shape.MapIndexed((i, _, value) => value * factors[i]));

    private Matrix<double> Basis(bool axes, Seed seed) => axes
        ? CreateMatrix.DenseIdentity<double>(dimension)
        : CreateMatrix.Random<double>(dimension, dimension, new Normal(seed.ToRandom())).GramSchmidt().Q;

    // Each cycle through the rows covers every direction equally, under column signs of its own.
    private Vec HadamardRow(long number, Seed seed)
    {
        var (cycle, row) = Math.DivRem(number, System.Numerics.BitOperations.RoundUpToPowerOf2((uint)dimension));
        var (signs, size) = (Perturbation.Bernoulli(seed).Draw(cycle, dimension), 1 / Math.Sqrt(dimension));
        return Vec.Generate(dimension, i => size * signs[i] * (1 - (2 * (int)(long.PopCount(row & i) & 1))));
    }
}
