namespace Spsa.Rx;

/// <summary>When an agent experiments on a shared plant: Walrand's T(n), with steps and experiments counted from 0.</summary>
/// <remarks>An experiment and its update take two steps, so the next never starts sooner than that.</remarks>
public sealed class Timing
{
    // T(n), from n, the earliest step that is free, and a uniform draw.
    private readonly Func<long, long, double, long> next;

    private Timing(Func<long, long, double, long> next) => this.next = next;

    /// <summary>At the same phase of every window of τ = <paramref name="period"/> steps.</summary>
    public static Timing Fixed(int period, int phase)
    {
        Require.AtLeast(period, 2);
        Require.That(phase >= 0 && phase < period, phase, $"from 0 to {period - 1}");
        return new((n, _, _) => (n * period) + phase);
    }

    /// <summary>Once in every window of τ = <paramref name="period"/> steps, at a phase drawn evenly from those free.</summary>
    public static Timing Moving(int period)
    {
        Require.AtLeast(period, 2);
        return new((n, earliest, u) =>
        {
            var first = Math.Max(earliest, n * period);
            var freeSteps = ((n + 1) * period) - first;
            return first + (long)(u * freeSteps);
        });
    }

    /// <summary>At each free step with chance <paramref name="rate"/>.</summary>
    /// <remarks>This is outside Walrand's theorem, and he leaves it open.</remarks>
    public static Timing Random(double rate)
    {
        var wait = Latency.Geometric((1 - Require.Probability(rate)) / Require.Positive(rate));
        return new((_, earliest, u) => earliest + wait.Quantile(u));
    }

    /// <summary>The steps T(0), T(1) and so on, without end.</summary>
    public IEnumerable<long> Steps(Seed seed)
    {
        var draws = seed.For("timing");
        for (long n = 0, step = -2; ; n++)
        {
            yield return step = next(n, step + 2, draws.Uniform(n));
        }
    }
}
