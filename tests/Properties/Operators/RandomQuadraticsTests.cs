using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Tests;

public class RandomQuadraticsTests
{
    [Fact]
    public void The_forms_have_the_bits_that_MathNet_gives()
    {
        Seed seed = 5;
        var topology = Topology.Geometric(150, 0.2, seed);
        var random = seed.For("quadratics").ToRandom();
        foreach (var (agent, objective) in RandomQuadratics.Draw(topology, seed).Index())
        {
            var view = topology.View(agent).ToList();
            var (size, own) = (view.Count, view.IndexOf(agent));
            var rotation = Matrix<double>.Build.Random(size, size, new Normal(random)).GramSchmidt().Q;
            var spectrum = Vector<double>.Build.Random(size, new ContinuousUniform(1, 5, random));
            var form = (rotation * Matrix<double>.Build.DenseOfDiagonalVector(spectrum)).TransposeAndMultiply(rotation);
            var shrink = Math.Min(1, 0.75 * form[own, own] / (form.Row(own).L1Norm() - form[own, own]));
            var dominant = form.MapIndexed((i, j, value) => (i == own) != (j == own) ? shrink * value : value);

            var x = Perturbation.Uniform(1).Draw(agent, size);
            double InOrder(Func<int, double> term) => Enumerable.Range(0, size).Aggregate(0.0, (sum, k) => sum + term(k));
            Assert.Equal(InOrder(i => x[i] * InOrder(j => dominant[i, j] * x[j])), objective(x));
        }
    }
}
