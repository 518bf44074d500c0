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

    public Verdict AtMost(double most, double measured) => new(this, $"at most {Numbers.Short(most)}", measured, measured <= most);

    public Verdict AtLeast(double least, double measured) => new(this, $"at least {Numbers.Short(least)}", measured, measured >= least);

    public Verdict Between(double low, double high, double measured) =>
        new(this, $"{Numbers.Short(low, 3)} to {Numbers.Short(high, 3)}", measured, measured >= low && measured <= high);

    public Verdict Near(double expected, double tolerance, double measured) =>
        new(this, $"{Numbers.Short(expected, 7)} ± {Numbers.Short(tolerance, 2)}", measured, Math.Abs(measured - expected) <= tolerance);

    /// <summary>The sample's mean is as expected, within its sampling error and the precision to which the expectation is known.</summary>
    public Verdict Mean(double expected, IReadOnlyCollection<double> sample, double precision = 0) =>
        Near(expected, precision + Margin(sample), sample.Mean());

    /// <summary>The error of a sample's mean that chance exceeds as rarely as <see cref="StandardErrors"/> says, by Student's t.</summary>
    public static double Margin(IReadOnlyCollection<double> sample) =>
        MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, sample.Count - 1, MathNet.Numerics.Distributions.Normal.CDF(0, 1, StandardErrors))
        * sample.StandardDeviation() / Math.Sqrt(sample.Count);
}

/// <summary>A claim with what we expected and what we measured.</summary>
internal sealed record Verdict(Claim Claim, string Expected, double Measured, bool Holds);
