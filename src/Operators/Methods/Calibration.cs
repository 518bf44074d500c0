using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>Gains for <see cref="Methods.Spsa"/>, by Spall's hand rules.</summary>
/// <param name="Radius">c/n^0.101, with c the noise's standard deviation, or a tenth of the first step if that is more.</param>
/// <param name="Gain">a/(n + A)^0.602, with A a tenth of the steps, and a such that the first step has the chosen size.</param>
/// <param name="Noise">The standard deviation of repeated measurements at the start.</param>
/// <param name="Evaluations">What the calibration cost.</param>
public sealed record Calibration(Gain Radius, Gain Gain, double Noise, long Evaluations)
{
    private const int Samples = 10;

    /// <summary>Measures the noise and the size of the gradient estimates at the start. It fails if they are all zero or not finite.</summary>
    /// <param name="oracle">The objective.</param>
    /// <param name="start">The start of the run.</param>
    /// <param name="steps">The steps that the run will take.</param>
    /// <param name="firstStep">How far the first step should move each coordinate.</param>
    /// <param name="seed">The seed of the directions.</param>
    public static LanguageExt.Fin<Calibration> Measure(Oracle oracle, Vec start, long steps, double firstStep, Seed seed)
    {
        Require.NotNull(oracle);
        var offset = Require.AtLeast(steps, 1) / 10.0;

        // Steps below 1 belong to no run, so these measurements have noise of their own.
        var noise = Enumerable.Range(0, Samples).Select(k => oracle.Measure(new(start, 0, k, k))).Where(double.IsFinite).StandardDeviation();
        var c = double.MaxNumber(noise, Require.Positive(firstStep) / 10);
        var sizes = new RunningStatistics();
        using var sampling = Enumerable.Range(2, Samples).Select(k => new Iterate(start, -k)).ToObservable(System.Reactive.Concurrency.Scheduler.Immediate)
            .Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(c).Measure(oracle).Estimate()
            .Select(g => g.Value.Average(Math.Abs)).Where(double.IsFinite).Subscribe(sizes.Push);
        return sizes.Mean > 0
            ? new Calibration(Gain.Power(c, 0.101), Gain.Power(firstStep * Math.Pow(1 + offset, 0.602) / sizes.Mean, 0.602, offset), noise, 3 * Samples)
            : LanguageExt.Common.Error.New("The objective is flat or fails around the start. Move the start, or choose a larger first step.");
    }
}
