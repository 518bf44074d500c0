using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>Something that an experiment sets out to show.</summary>
/// <param name="Text">What is measured.</param>
/// <param name="Paper">What the paper says of it.</param>
/// <param name="PaperIsWrong">Whether we check another value than the paper's.</param>
internal sealed record Claim(string Text, string Paper, bool PaperIsWrong = false)
{
    /// <summary>A sampled claim fails by chance about once in 100,000 times at this many standard errors.</summary>
    public const double StandardErrors = 4.5;

    /// <summary>Whether it only checks arithmetic. It then runs no optimiser, and has no control.</summary>
    public bool Arithmetic { get; init; }

    public Verdict AtMost(double most, double measured) =>
        new(this, $"at most {Numbers.Short(most)}", measured, measured <= most);

    public Verdict AtLeast(double least, double measured) =>
        new(this, $"at least {Numbers.Short(least)}", measured, measured >= least);

    public Verdict Between(double low, double high, double measured) =>
        new(this, $"{Numbers.Short(low, 3)} to {Numbers.Short(high, 3)}", measured, measured >= low && measured <= high);

    public Verdict Near(double expected, double tolerance, double measured)
    {
        var wanted = $"{Numbers.Short(expected, 7)} ± {Numbers.Short(tolerance, 2)}";
        return new(this, wanted, measured, Math.Abs(measured - expected) <= tolerance);
    }

    /// <summary>A positive quantity is as expected, given the standard error of its logarithm.</summary>
    public Verdict Factor(double expected, double logError, double measured) =>
        Between(expected * Math.Exp(-StandardErrors * logError), expected * Math.Exp(StandardErrors * logError), measured);

    /// <summary>The sample's mean is as expected, and it scatters no more than a right method's would.</summary>
    /// <remarks>Both limits come from <paramref name="sd"/>. The sample's own would go easier on a worse method.</remarks>
    /// <param name="expected">A right method's mean.</param>
    /// <param name="sd">A right method's standard deviation, from theory or from an independent program.</param>
    /// <param name="sample">One value from each run.</param>
    /// <param name="precision">How well <paramref name="expected"/> is known.</param>
    public Verdict Mean(double expected, double sd, IReadOnlyCollection<double> sample, double precision = 0)
    {
        var samplingError = StandardErrors * sd / Math.Sqrt(sample.Count);
        var mean = Near(expected, precision + samplingError, sample.Mean());

        // By Wilson and Hilferty, the cube root of χ²/ν is about normal, with variance 2/(9ν) and a mean of 1 less that.
        var variance = 2.0 / (9 * (sample.Count - 1));
        var largestCubeRoot = 1 - variance + (StandardErrors * Math.Sqrt(variance));
        var widest = sd * Math.Pow(largestCubeRoot, 1.5);
        var scatter = sample.StandardDeviation();
        return mean with
        {
            Expected = $"{mean.Expected}, sd at most {Numbers.Short(widest, 2)}",
            Holds = mean.Holds && scatter <= widest,
            Sd = scatter,
        };
    }
}

/// <summary>A claim with what we expected and what we measured.</summary>
internal sealed record Verdict(Claim Claim, string Expected, double Measured, bool Holds)
{
    /// <summary>The sample's standard deviation, where the claim bounds it.</summary>
    public double? Sd { get; init; }
}
