namespace Spsa.Rx.Speed;

/// <summary>DSPG on a complete graph that loses half its messages, with Ramaswamy's gains.</summary>
/// <remarks>An operation is one agent's step.</remarks>
public class Dspg
{
    private const int AgentSteps = 100_000;
    private const double Radius = 0.1;

    private double[][] matrices = [];
    private Network network = null!;

    [Params(4, 10)]
    public int Agents { get; set; }

    [GlobalSetup]
    public void Check()
    {
        double Entry(int agent, int i, int j) => (i == j ? 1 : 0) + (0.05 * new Seed(agent).Uniform(i + j));
        double[] MatrixOf(int agent) => Vec.Generate(Agents * Agents, k => Entry(agent, k / Agents, k % Agents)).ToArray();
        static Agent AgentOf(double[] matrix) =>
            Methods.Dspg(Oracle.From(x => Quadratic(matrix, x.AsSpan())), [1.0], Radius, Gain.From(StepSize));
        matrices = [.. Enumerable.Range(0, Agents).Select(MatrixOf)];
        network = new(matrices.Select(AgentOf))
        {
            Channel = Channel.Erasure(0.5),
            Seed = 1,
        };
        Same.Result(Loop(), Pipeline());
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = AgentSteps)]
    public double[] Loop()
    {
        var d = Agents;
        var x = Vec.Repeat(1, d).ToArray();
        var views = Vec.Repeat(1, d * d).ToArray();
        var (plus, minus) = (new double[d], new double[d]);
        var signs = Enumerable.Range(0, d).Select(agent => network.SeedOf(agent).For("bernoulli")).ToArray();
        var links = Enumerable.Range(0, d * d).Select(k => network.SeedOf(new Link(k % d, k / d)).For("erase")).ToArray();
        for (var n = 1; n <= AgentSteps / d; n++)
        {
            for (var agent = 0; agent < d; agent++)
            {
                var bits = signs[agent].For(n).Bits(0);
                for (var i = 0; i < d; i++)
                {
                    var offset = Radius * (1 - (2 * (int)((bits >> i) & 1)));
                    (plus[i], minus[i]) = (views[(agent * d) + i] + offset, views[(agent * d) + i] - offset);
                }

                var slope = (Quadratic(matrices[agent], plus) - Quadratic(matrices[agent], minus)) / (2 * Radius);
                x[agent] -= StepSize(n) * (slope * (1 - (2 * (int)((bits >> agent) & 1))));
            }

            for (var to = 0; to < d; to++)
            {
                for (var from = 0; from < d; from++)
                {
                    if (from == to || links[(to * d) + from].Uniform(n) >= 0.5)
                    {
                        views[(to * d) + from] = x[from];
                    }
                }
            }
        }

        return x;
    }

    [Benchmark(OperationsPerInvoke = AgentSteps)]
    public Vec Pipeline() => Play(network);

    [Benchmark(OperationsPerInvoke = AgentSteps)]
    public Vec WithDelays() => Play(network with { Channel = network.Channel.Then(Channel.Delay(Latency.Geometric(3))) });

    private static double StepSize(long n) => n <= 5000 ? 0.001 : 50.0 / n;

    private static double Quadratic(double[] matrix, ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var row = matrix.AsSpan(i * x.Length, x.Length);
            var product = 0.0;
            for (var j = 0; j < x.Length; j++)
            {
                product += row[j] * x[j];
            }

            sum += product * x[i];
        }

        return sum;
    }

    private Vec Play(Network played)
    {
        var time = new VirtualTime();
        using var run = played.Start(time);
        time.AdvanceTo(AgentSteps / Agents);
        return run.State;
    }
}
