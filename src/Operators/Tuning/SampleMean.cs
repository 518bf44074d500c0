using MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>A mean of fresh evaluations.</summary>
/// <param name="Mean">The mean, or NaN if there is none.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Noise">The standard deviation of one evaluation.</param>
/// <param name="Count">How many there were.</param>
internal readonly record struct SampleMean(double Mean, double StandardError, double Noise, int Count = 0)
{
    // The chance that one check takes a value to have reached a level when it has not.
    private const double FalseAlarm = 0.002;

    /// <summary>Whether the mean is surely above 0, however large its error.</summary>
    public bool IsShownPositive { get; init; }

    /// <summary>Whether Student's test shows that the true mean is at most so much.</summary>
    public bool IsShownAtMost(double level) => StandardError == 0
        ? Mean <= level
        : Count > 1 && Mean + (StandardError * StudentT.InvCDF(0, 1, Count - 1, 1 - FalseAlarm)) <= level;
}
