using MathNet.Numerics.LinearAlgebra;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.RecursionCase;

namespace Spsa.Rx.Runner;

/// <summary>The recursions x ← x − a(n)·g of the methods that run in one process, in plain arithmetic.</summary>
internal static class MethodRecursions
{
    private const int MostFailuresInARow = 100;

    /// <summary>The g of update n, from x.</summary>
    public delegate Vec Slopes(Vec x, long n);

    /// <summary>A failed update stays put and is counted, and the one after a hundred in a row ends as NaN.</summary>
    public static Law Follows(
        Func<RecursionCase, Vec, IObservable<Iterate>> method, Func<RecursionCase, Slopes> plain, int mostVariables = 70) =>
        Law.Exact("a method follows its recursion", LawSource, Any(mostVariables, mostFailures: 150), one =>
        {
            var steps = one.Failures + (one.Size <= 3 ? 300 : 12);
            var x = one.Start(one.Size);
            var iterates = method(one, x).Take(steps).ToList().Wait();
            LawAssert.That(iterates.Count == steps, $"it ended after {iterates.Count} updates");
            var estimate = plain(one);
            var failed = 0;
            for (var n = 1; n <= steps; n++)
            {
                var at = iterates[n - 1];
                failed += one.Fails(n) ? 1 : 0;
                if (failed > MostFailuresInARow)
                {
                    LawAssert.That(!at.X.IsFinite, $"after {failed} failures in a row it is still at {at.X}");
                    return;
                }

                LawAssert.Same(one.Fails(n) ? x : x - (one.A(n) * estimate(x, n)), at.X, $"iterate {n}");
                LawAssert.Same([n, failed], [at.Step, at.Failed], "the count of updates and of failures");
                x = at.X;
            }
        }).WithCost(2);

    /// <summary>(y(x + cΔ) − y(x − cΔ)) / (2cΔ).</summary>
    public static Slopes TwoSided(RecursionCase one) => (x, n) =>
    {
        var step = one.C(n) * Signs(one.Seed, n, x.Length);
        var rise = F(x + step) - F(x - step);
        return step.Map(run => rise / (2 * run));
    };

    /// <summary>(y(x + cΔ) − y(x)) / (cΔ).</summary>
    public static Slopes OneSided(RecursionCase one) => (x, n) =>
    {
        var step = one.C(n) * Signs(one.Seed, n, x.Length);
        var rise = F(x + step) - F(x);
        return step.Map(run => rise / run);
    };

    /// <summary>(y(x + ceᵢ) − y(x − ceᵢ)) / 2c.</summary>
    public static Slopes Central(RecursionCase one) => (x, n) =>
        Vec.Generate(x.Length, i => (F(Moved(x, i, one.C(n))) - F(Moved(x, i, -one.C(n)))) / (2 * one.C(n)));

    /// <summary>(y(x + ceᵢ) − y(x)) / c.</summary>
    public static Slopes Forward(RecursionCase one) => (x, n) =>
        Vec.Generate(x.Length, i => (F(Moved(x, i, one.C(n))) - F(x)) / one.C(n));

    /// <summary>ξ·y(x + εξ)/ε.</summary>
    public static Slopes Once(RecursionCase one, Func<long, int, Vec> direction) => (x, n) =>
    {
        var xi = direction(n, x.Length);
        return F(x + (one.C(n) * xi)) / one.C(n) * xi;
    };

    /// <summary>The two-sided estimate, times the inverse of the mean Hessian with eigenvalues |λ| + max|λ|/√k.</summary>
    public static Slopes Newton(RecursionCase one)
    {
        var sum = Matrix<double>.Build.Dense(one.Size, one.Size);
        var count = 0;
        return (x, n) =>
        {
            var first = one.C(n) * Signs(one.Seed, n, x.Length);
            var second = one.C(n) * Signs(one.Seed.For("second"), n, x.Length);
            double Rise(Vec from) => F(from + second) - F(from);
            var difference = Rise(x + first) - Rise(x - first);
            var sample = Matrix<double>.Build.Dense(x.Length, x.Length, (i, j) => difference / (2 * first[i] * second[j]));
            sum += (sample + sample.Transpose()) / 2;
            count++;

            var eigen = (sum / count).Evd(Symmetricity.Symmetric);
            var sizes = eigen.D.Diagonal().PointwiseAbs();
            var damped = Matrix<double>.Build.DenseOfDiagonalVector(sizes + (sizes.Maximum() / Math.Sqrt(count)));
            var hessian = eigen.EigenVectors * damped * eigen.EigenVectors.Transpose();
            return Vec.FromMathNet(hessian.Solve(TwoSided(one)(x, n).ToMathNet()));
        };
    }

    /// <summary>A noisy field, which fails at the draws of the updates that are to fail.</summary>
    public static Func<Vec, Seed, Vec> Field(RecursionCase one)
    {
        var failing = Enumerable.Range(1, 200).Where(n => one.Fails(n)).Select(n => DrawOf(one, n)).ToHashSet();
        return (x, draw) => Vec.Generate(x.Length, i => failing.Contains(draw) ? double.NaN : Math.Sin(x[i]) + draw.Uniform(i));
    }

    /// <summary>What a function of x and of the field there makes of each update's own draw.</summary>
    public static Slopes Observed(RecursionCase one, Func<Vec, Vec, Vec> read)
    {
        var field = Field(one);
        return (x, n) => read(x, field(x, DrawOf(one, n)));
    }

    public static Vec Signs(Seed seed, long n, int length) => Perturbation.Bernoulli(seed).Draw(n, length);

    /// <summary>(Wₙ − Wₙ₋₁)/√2, with W uniform. Its variance is 1/3.</summary>
    public static Vec ZigZag(Seed seed, long n, int length) =>
        (Perturbation.Uniform(seed).Draw(n, length) - Perturbation.Uniform(seed).Draw(n - 1, length)) / Math.Sqrt(2);

    private static Seed DrawOf(RecursionCase one, long n) => one.Seed.For("observe").For(n);

    private static Vec Moved(Vec x, int axis, double by) => Vec.Generate(x.Length, i => i == axis ? x[i] + by : x[i]);
}
