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
                var form = Rotated(view.Length, random);
                MakeDominant(form, view.Length, view.IndexOf(agent));
                return Objective(form);
            })];
        }

        var views = agents.Select(i => topology.View(i).ToList()).ToArray();
        double[][] forms;
        do
        {
            forms = Array.ConvertAll(views, view => Rotated(view.Count, random));
        }
        while (!IsStable(views, forms));

        return [.. forms.Select(Objective)];
    }

    // QΛQᵀ, row after row. MathNet's matrices give the same numbers, but their objects slow the set-up of a large network.
    private static double[] Rotated(int size, Random random)
    {
        var axes = new double[size * size];
        var eigenvalues = new double[size];
        Normal.Samples(random, axes, 0, 1);
        ContinuousUniform.Samples(random, eigenvalues, LeastEigenvalue, LargestEigenvalue);
        Orthonormalize(axes, size);
        var form = new double[size * size];
        for (var k = 0; k < size; k++)
        {
            var axis = axes.AsSpan(k * size, size);
            for (var i = 0; i < size; i++)
            {
                AddScaled(form.AsSpan(i * size, size), axis[i] * eigenvalues[k], axis);
            }
        }

        return form;
    }

    // Modified Gram–Schmidt, on vectors that lie end to end.
    private static void Orthonormalize(double[] axes, int size)
    {
        for (var k = 0; k < size; k++)
        {
            var axis = axes.AsSpan(k * size, size);
            var norm = Math.Sqrt(Dot(axis, axis));
            foreach (ref var value in axis)
            {
                value /= norm;
            }

            for (var j = k + 1; j < size; j++)
            {
                var later = axes.AsSpan(j * size, size);
                AddScaled(later, -Dot(axis, later), axis);
            }
        }
    }

    private static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> term) =>
        Kernels.AddScaled(sum, factor, term, sum);

    // Stored scenarios depend on the order of this sum.
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    private static bool IsStable(List<int>[] views, double[][] forms)
    {
        double Coupling(int agent, int peer)
        {
            var (row, column) = (views[agent].IndexOf(agent), views[agent].IndexOf(peer));
            return column >= 0 ? forms[agent][(row * views[agent].Count) + column] : 0;
        }

        var flow = Matrix<double>.Build.Dense(views.Length, views.Length, Coupling);
        return flow.Evd().EigenValues.All(value => value.Real > 0);
    }

    private static void MakeDominant(double[] form, int size, int own)
    {
        var row = form.AsSpan(own * size, size);
        var total = 0.0;
        foreach (var value in row)
        {
            total += Math.Abs(value);
        }

        var coupling = Math.Max(total - row[own], double.Epsilon);
        var shrink = Math.Min(1, LargestCoupling * row[own] / coupling);
        for (var peer = 0; peer < size; peer++)
        {
            if (peer != own)
            {
                row[peer] *= shrink;
                form[(peer * size) + own] *= shrink;
            }
        }
    }

    private static Func<Vec, double> Objective(double[] entries)
    {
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
