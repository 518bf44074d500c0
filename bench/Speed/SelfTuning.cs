namespace Spsa.Rx.Speed;

/// <summary>What the self-tuning default costs around an objective that is nearly free. An operation is one evaluation.</summary>
public class SelfTuning
{
    private const int Budget = 2000;

    [Params(10, 100, 200, 1000, 10_000, 100_000)]
    public int D { get; set; }

    [GlobalSetup]
    public void Check() => Same.Result([Budget], [Minimize().Evaluations]);

    [Benchmark(OperationsPerInvoke = Budget)]
    public Answer Minimize() => Optimize.Minimize(NoisySphere, Vec.Repeat(1, D), new() { Budget = Budget });

    private static double NoisySphere(Vec x, Seed seed) =>
        x.Dot(x) + (0.01 * seed.For(BitConverter.DoubleToInt64Bits(x[0])).Uniform(1));
}
