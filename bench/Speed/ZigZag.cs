namespace Spsa.Rx.Speed;

/// <summary>One-measurement SPSA with zig-zag and active exploration, in one dimension. An operation is one step.</summary>
public class ZigZag
{
    private const int Steps = 500_000;

    private readonly Seed seed = 1;

    [GlobalSetup]
    public void Check() => Same.Result([Loop()], Pipeline());

    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public double Loop()
    {
        var draws = seed.For("uniform");
        var x = 5.0;
        var before = (2 * draws.For(0).Uniform(0)) - 1;
        for (var n = 1; n <= Steps; n++)
        {
            var now = (2 * draws.For(n).Uniform(0)) - 1;
            var direction = Math.Sqrt(0.5) * (now - before);
            var radius = 0.1 * Math.Sqrt(1 + (x * x));
            x -= Math.Min(0.01, 1 / Math.Pow(n, 0.6)) * direction * F(x + (radius * direction)) / radius;
            before = now;
        }

        return x;
    }

    [Benchmark(OperationsPerInvoke = Steps)]
    public Vec Pipeline()
    {
        var run = Methods.ZigZag(Oracle.From(x => F(x[0])), [5.0], Radius.Active(0.1), Gain.Power(1, 0.6).Capped(0.01), seed);
        return Same.Last(run.Take(Steps));
    }

    private static double F(double x) => ((x - 1) * (x - 1)) + 1;
}
