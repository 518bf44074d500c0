namespace Spsa.Rx.Speed;

/// <summary>Two-sided SPSA on the sphere. Both sides call the very same objective.</summary>
/// <remarks>An operation is one coordinate of one step.</remarks>
public class TwoSided
{
    private const int Coordinates = 5_000_000;

    // A call, as the pipeline's objective is.
    private static readonly Func<ReadOnlySpan<double>, double> Sphere = x => Scalar(x);

    [Params(10, 1000, 100_000)]
    public int D { get; set; }

    [GlobalSetup]
    public void Check() => Same.Result(Loop(), Pipeline());

    [Benchmark(Baseline = true, OperationsPerInvoke = Coordinates)]
    public double[] Loop()
    {
        var x = Vec.Repeat(1, D).ToArray();
        var (signs, plus, minus) = (new double[D], new double[D], new double[D]);
        var seed = new Seed(1).For("bernoulli");
        var scale = 0.02 / D;
        for (var n = 1; n <= Coordinates / D; n++)
        {
            var c = 0.1 / Math.Pow(n, 0.101);
            var step = seed.For(n);
            var bits = 0UL;
            for (var i = 0; i < x.Length; i++)
            {
                bits = (i & 63) == 0 ? step.Bits(i >> 6) : bits >> 1;
                double sign = 1 - (2 * (int)(bits & 1));
                signs[i] = sign;
                (plus[i], minus[i]) = (x[i] + (c * sign), x[i] - (c * sign));
            }

            var move = scale / Math.Pow(n + 10, 0.602) * (Sphere(plus) - Sphere(minus)) / (2 * c);
            for (var i = 0; i < x.Length; i++)
            {
                x[i] -= move * signs[i];
            }
        }

        return x;
    }

    [Benchmark(OperationsPerInvoke = Coordinates)]
    public Vec Pipeline()
    {
        var sphere = Oracle.From(x => Scalar(x.AsSpan()));
        var run = Methods.Spsa(sphere, Vec.Repeat(1, D), Gain.Power(0.1, 0.101), Gain.Power(0.02 / D, 0.602, 10), seed: 1);
        return Same.Last(run.Take(Coordinates / D));
    }

    /// <summary>ensmallen, for the same number of evaluations.</summary>
    [Benchmark(OperationsPerInvoke = Coordinates)]
    public long Peer() => Ensmallen.Minimize(D, 2L * Coordinates / D);

    private static double Scalar(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
        {
            sum += value * value;
        }

        return sum;
    }
}
