namespace Spsa.Rx.Speed;

/// <summary>Tracking by 50 agents with 20 weights, on one-way links that lose half their messages.</summary>
/// <remarks>Each objective is least squares on 20 rows, as in the fitting example. An operation is one agent's step.</remarks>
public class Tracking
{
    private const int Agents = 50;
    private const int D = 20;
    private const int Rows = 20;
    private const int Ticks = 1000;
    private const double Radius = 0.1;
    private const double StepSize = 0.05;

    private double[][] data = [];
    private Network network = null!;

    [GlobalSetup]
    public void Check()
    {
        static double[] RowsOf(int agent) => Vec.Generate(Rows * (D + 1), k => (2 * new Seed(agent).Uniform(k)) - 1).ToArray();
        static int[] ListenersOf(int agent) => [agent + 1, agent + 7, 2 * agent, (agent * agent) + 3];
        static Agent AgentOf(double[] rows) =>
            Methods.Tracking(Oracle.From(x => Loss(rows, x.AsSpan())), Vec.Repeat(0, D), Radius, StepSize);
        data = [.. Enumerable.Range(0, Agents).Select(RowsOf)];
        var links = Enumerable.Range(0, Agents)
            .SelectMany(from => ListenersOf(from).Select(to => new Link(from, to % Agents)))
            .Where(link => link.From != link.To);
        network = new(data.Select(AgentOf), Topology.Directed(Agents, links))
        {
            Channel = Channel.Erasure(0.5),
            Seed = 1,
        };
        Same.Result(Loop(), Pipeline());
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Agents * Ticks)]
    public double[] Loop()
    {
        static double[][] Vectors(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[D])];
        var links = network.Topology.Links.ToArray();
        var (x, memory, sent) = (Vectors(Agents), Vectors(Agents), Vectors(Agents));
        var (heardX, heardSums) = (Vectors(links.Length), Vectors(links.Length));
        int[] LinksTo(int agent) => [.. Enumerable.Range(0, links.Length).Where(k => links[k].To == agent)];
        int[][] incoming = [.. Enumerable.Range(0, Agents).Select(LinksTo)];
        int[] listeners = [.. Enumerable.Range(0, Agents).Select(agent => links.Count(link => link.From == agent))];
        Seed[] signs = [.. Enumerable.Range(0, Agents).Select(agent => network.SeedOf(agent).For("bernoulli"))];
        var luck = links
            .Select(link => network.SeedOf(link))
            .Select(seed => (X: seed.For("erase"), Sum: seed.For("running sum").For("erase")))
            .ToArray();
        var (plus, minus, direction, share) = (new double[D], new double[D], new double[D], new double[D]);
        for (var n = 1; n <= Ticks; n++)
        {
            for (var agent = 0; agent < Agents; agent++)
            {
                var (own, h) = (x[agent], memory[agent]);
                var bits = signs[agent].For(n).Bits(0);
                var predicted = 0.0;
                foreach (var link in incoming[agent])
                {
                    Add(heardX[link], own);
                }

                for (var i = 0; i < D; i++)
                {
                    own[i] *= 1.0 / (incoming[agent].Length + 1);
                    direction[i] = 1 - (2 * (int)((bits >> i) & 1));
                    (plus[i], minus[i]) = (own[i] + (Radius * direction[i]), own[i] - (Radius * direction[i]));
                    predicted += h[i] * direction[i];
                }

                var slope = (Loss(data[agent], plus) - Loss(data[agent], minus)) / (2 * Radius);
                var correction = (slope - predicted) / D;
                for (var i = 0; i < D; i++)
                {
                    h[i] += correction * direction[i];
                    share[i] = h[i] - (listeners[agent] * sent[agent][i]);
                }

                foreach (var link in incoming[agent])
                {
                    Add(heardSums[link], share);
                }

                var part = 1.0 / (listeners[agent] + 1);
                for (var i = 0; i < D; i++)
                {
                    sent[agent][i] += part * share[i];
                    own[i] -= StepSize * part * share[i];
                }
            }

            for (var k = 0; k < links.Length; k++)
            {
                Array.Copy(x[links[k].From], heardX[k], luck[k].X.Uniform(n) >= 0.5 ? D : 0);
                Array.Copy(sent[links[k].From], heardSums[k], luck[k].Sum.Uniform(n) >= 0.5 ? D : 0);
            }
        }

        return [.. x.SelectMany(own => own)];
    }

    [Benchmark(OperationsPerInvoke = Agents * Ticks)]
    public Vec Pipeline()
    {
        var time = new VirtualTime();
        using var run = network.Start(time);
        time.AdvanceTo(Ticks);
        return run.State;
    }

    private static void Add(double[] term, double[] sum)
    {
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] += term[i];
        }
    }

    private static double Loss(double[] rows, ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var k = 0; k < Rows; k++)
        {
            var row = rows.AsSpan(k * (D + 1), D + 1);
            var residual = -row[D];
            for (var i = 0; i < x.Length; i++)
            {
                residual += row[i] * x[i];
            }

            sum += residual * residual;
        }

        return sum / Rows;
    }
}
