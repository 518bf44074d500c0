using System.Reactive.Concurrency;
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

    // Spall's exponents, which are about the least that his theorem allows.
    private const double RadiusDecay = 0.101;
    private const double GainDecay = 0.602;

    private const double StepsPerOffset = 10;
    private const double RadiiPerFirstStep = 10;

    /// <summary>Measures the noise and the size of the gradient estimates at the start.</summary>
    /// <remarks>It fails if they are all zero or not finite.</remarks>
    /// <param name="oracle">The objective.</param>
    /// <param name="start">The start of the run.</param>
    /// <param name="steps">The steps that the run will take.</param>
    /// <param name="firstStep">How far the first step should move each coordinate.</param>
    /// <param name="seed">The seed of the directions.</param>
    public static LanguageExt.Fin<Calibration> Measure(Oracle oracle, Vec start, long steps, double firstStep, Seed seed)
    {
        Require.NotNull(oracle);
        var offset = Require.AtLeast(steps, 1) / StepsPerOffset;
        var leastRadius = Require.Positive(firstStep) / RadiiPerFirstStep;
        var noise = NoiseAt(start, oracle);
        var c = double.MaxNumber(noise, leastRadius);
        var slope = MeanSlopeAt(start, oracle, c, seed);
        if (!(slope > 0))
        {
            return LanguageExt.Common.Error.New(
                "The objective is flat or fails around the start. Move the start, or choose a larger first step.");
        }

        var a = firstStep * Math.Pow(1 + offset, GainDecay) / slope;
        return new Calibration(Gain.Power(c, RadiusDecay), Gain.Power(a, GainDecay, offset), noise, 3 * Samples);
    }

    // Steps below 1 belong to no run, so these measurements and the next have noise of their own.
    private static double NoiseAt(Vec start, Oracle oracle) => Enumerable.Range(0, Samples)
        .Select(k => oracle.Measure(new(start, Step: 0, Index: k, Group: k)))
        .Where(double.IsFinite)
        .StandardDeviation();

    private static double MeanSlopeAt(Vec start, Oracle oracle, double radius, Seed seed)
    {
        var slopes = new RunningStatistics();
        using var sampling = Enumerable.Range(2, Samples)
            .Select(k => new Iterate(start, Step: -k))
            .ToObservable(Scheduler.Immediate)
            .Perturb(Perturbation.Bernoulli(seed))
            .ProbeBothSides(radius)
            .Measure(oracle)
            .Estimate()
            .Select(g => g.Value.Average(Math.Abs))
            .Where(double.IsFinite)
            .Subscribe(slopes.Push);
        return slopes.Mean;
    }
}
