using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>DSPG's test problem: agent i owns one variable and minimises vᵀAᵢv over its view v. The optimum is 0.</summary>
/// <remarks>
/// Each Aᵢ is a random rotation of eigenvalues uniform in [1, 5]. Being positive definite is not enough: the mean flow takes
/// its row i from Aᵢ and can be unstable. So up to 100 agents, a draw is repeated until the flow is stable. Beyond that,
/// where its eigenvalues cost too much, an agent's coupling to its peers is shrunk until the flow is diagonally dominant.
/// </remarks>
public static class RandomQuadratics
{
    private const int LargestChecked = 100;
    private const double LeastEigenvalue = 1;
    private const double LargestEigenvalue = 5;

    // The most that an agent's couplings may add up to, as a share of its own diagonal entry.
    private const double LargestCoupling = 0.75;

    /// <summary>One objective for each agent, a function of its view in this topology.</summary>
    public static IReadOnlyList<Func<Vec, double>> Draw(Topology topology, Seed seed)
    {
        var agents = Enumerable.Range(0, Require.NotNull(topology).Count);
        var random = seed.For("quadratics").ToRandom();
        if (topology.Count > LargestChecked)
        {
            return [.. agents.Select(agent =>
            {
                var view = topology.Within(agent, topology.Hops);
                return Objective(Dominant(Rotated(view.Length, random), view.IndexOf(agent)));
            })];
        }

        var views = agents.Select(i => topology.View(i).ToList()).ToArray();
        Matrix<double>[] forms;
        do
        {
            forms = Array.ConvertAll(views, view => Rotated(view.Count, random));
        }
        while (!IsStable(views, forms));

        return [.. forms.Select(Objective)];
    }

    private static Matrix<double> Rotated(int size, Random random)
    {
        var rotation = Matrix<double>.Build.Random(size, size, new Normal(random)).GramSchmidt().Q;
        var spectrum = Vector<double>.Build.Random(size, new ContinuousUniform(LeastEigenvalue, LargestEigenvalue, random));
        var eigenvalues = Matrix<double>.Build.DenseOfDiagonalVector(spectrum);
        return (rotation * eigenvalues).TransposeAndMultiply(rotation);
    }

    private static bool IsStable(List<int>[] views, Matrix<double>[] forms)
    {
        double Coupling(int agent, int peer)
        {
            var (row, column) = (views[agent].IndexOf(agent), views[agent].IndexOf(peer));
            return column >= 0 ? forms[agent][row, column] : 0;
        }

        var flow = Matrix<double>.Build.Dense(views.Length, views.Length, Coupling);
        return flow.Evd().EigenValues.All(value => value.Real > 0);
    }

    private static Matrix<double> Dominant(Matrix<double> form, int own)
    {
        var diagonal = form[own, own];
        var coupling = Math.Max(form.Row(own).L1Norm() - diagonal, double.Epsilon);
        var shrink = Math.Min(1, LargestCoupling * diagonal / coupling);
        return form.MapIndexed((i, j, value) => (i == own) != (j == own) ? shrink * value : value);
    }

    private static Func<Vec, double> Objective(Matrix<double> form)
    {
        var entries = form.ToRowMajorArray();
        return view =>
        {
            var v = view.AsSpan();
            var sum = 0.0;
            for (var i = 0; i < v.Length; i++)
            {
                var row = entries.AsSpan(i * v.Length, v.Length);
                var product = 0.0;
                for (var j = 0; j < row.Length; j++)
                {
                    product += row[j] * v[j];
                }

                sum += v[i] * product;
            }

            return sum;
        };
    }
}
