using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>What the stages that read measurements make of them, failures included.</summary>
internal static class EstimateFormulaLaws
{
    public static Law Slopes(Func<IObservable<Measurement>, IObservable<Gradient>> estimate) =>
        Law.Exact("an estimate is the mean of slope·ξ / Var(ξ)", "Spall (1992)", ProbeRun.Cases(), run =>
        {
            var measurements = run.Measured(run.Probes);
            foreach (var (measured, g) in measurements.Zip(estimate(measurements.ToObservable()).OneForEach(run)))
            {
                var terms = measured.Probe.Direction.Moves(1).Select((xi, j) => SlopeOf(run, measured, j) * xi);
                var mean = terms.Aggregate((sum, term) => sum + term) / run.Batch;
                SameIterate(measured.At, g.At);
                SameOrFailed(mean / run.Source.Variance, g.Value, $"estimate {g.At.Step + 1}");
            }
        });

    public static Law Memory(Func<IObservable<Measurement>, IObservable<Gradient>> estimate) => Law.Exact(
        "a remembered gradient is corrected along each direction",
        "Hanzely, Mishchenko and Richtárik (2018)",
        ProbeRun.Cases(mostSteps: 100),
        run =>
        {
            var measurements = run.Measured(run.Probes);
            var meanSquareLength = run.Dimension * run.Source.Variance;
            var kept = Vec.Repeat(0, run.Dimension);
            foreach (var (measured, g) in measurements.Zip(estimate(measurements.ToObservable()).OneForEach(run)))
            {
                var h = kept;
                foreach (var (j, xi) in measured.Probe.Direction.Moves(1).Index())
                {
                    h += (SlopeOf(run, measured, j) - h.Dot(xi)) / meanSquareLength * xi;
                }

                SameIterate(measured.At, g.At);
                SameOrFailed(h, g.Value, $"estimate {g.At.Step + 1}");
                kept = h.IsFinite ? h : kept;
            }
        });

    public static Law Baseline(Func<IObservable<Measurement>, Gain, IObservable<Measurement>> subtract) => Law.Exact(
        "the baseline is a running mean of earlier values",
        ProbeRun.Definition,
        ProbeRun.Cases(mostDimensions: 8, mostSteps: 100).With(Generators.Gains()).With(Arbitraries.Counts(1, 16)),
        one =>
        {
            var ((run, slow), factor) = one;
            var rate = slow with { Scale = factor * slow.Scale };
            var measurements = run.Measured(run.Probes);
            var centred = subtract(measurements.ToObservable(), rate.ToGain()).OneForEach(run);
            double? baseline = null;
            foreach (var ((probe, values), actual) in measurements.Zip(centred))
            {
                var b = baseline ?? values.Average();
                LawAssert.That(actual.Probe == probe, $"update {probe.At.Step + 1} has another probe");
                SameOrFailed(values.Map(y => y - b), actual.Values, $"the values of update {probe.At.Step + 1}");
                var weight = rate.Scale / Math.Pow(probe.At.Step + 1 + rate.Offset, rate.Exponent);
                baseline = values.IsFinite ? ((1 - weight) * b) + (weight * values.Average()) : baseline;
            }
        });

    /// <summary>What <c>MeasureAdaptively</c> has learnt must get through the stage, or the automatic gain steps blind.</summary>
    public static Law KeepsCurvature(Func<IObservable<Measurement>, IObservable<Gradient>> estimate) =>
        Law.Exact("the measured curvature reaches the automatic gain", ProbeRun.Definition, ProbeRun.Cases(6), run =>
        {
            var iterates = (run with { FirstStep = 0 }).Iterates.ToObservable();
            var bowl = Oracle.From(x => x.Dot(x));
            var measurements = iterates.Perturb(run.Source).MeasureAdaptively(bowl, run.Radius);
            var gradients = estimate(measurements).OneForEach(run);
            var direct = measurements.Estimate().Select((g, k) => g with { Value = gradients[k].Value });
            Vec Steps(IObservable<Gradient> from) => Vec.Concat([.. from.Descend(Gain.Auto).Select(at => at.X).OneForEach(run)]);
            LawAssert.Same(Steps(direct), Steps(gradients.ToObservable()), "the points that it steps to");
        }).WithCost(4);

    private static double SlopeOf(ProbeRun run, Measurement measured, int direction)
    {
        var (y, c) = (measured.Values, run.Radius);
        return run.Stencil switch
        {
            Stencil.Once => y[direction] / c,
            Stencil.OneSide => (y[direction] - y[run.Batch]) / c,
            _ => (y[2 * direction] - y[(2 * direction) + 1]) / (2 * c),
        };
    }
}
