using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Spall's hand rules.</summary>
internal static class CalibrationLaws
{
    /// <summary>On b·u + u³, with u one coordinate's distance from the start, every estimate has the size b + c².</summary>
    public static Law HandRules(Func<Oracle, Vec, long, double, Seed, LanguageExt.Fin<Calibration>> calibrate)
    {
        var problems = Generators.Vectors().With(Arbitraries.Reals(0.1, 10).With(Arbitraries.Probabilities()));
        var settings = Arbitraries.Counts(1, 100_000).With(Arbitraries.Reals(0.01, 8)).With(Generators.Seeds());
        return Law.Exact("calibration follows the hand rules", "Spall (1998)", problems.With(settings), one =>
        {
            var ((start, (slope, scatter)), ((steps, firstStep), seed)) = one;
            var repeats = new List<double>();
            var evaluations = 0;
            double Measure(Vec x, Seed draw)
            {
                evaluations++;
                var u = x[^1] - start[^1];
                if (u == 0)
                {
                    repeats.Add(5 + (scatter * draw.Uniform(0)));
                }

                return u == 0 ? repeats[^1] : 5 + (slope * u) + (u * u * u);
            }

            var result = calibrate(Oracle.From(Measure, seed), start, steps, firstStep, seed);
            LawAssert.That(result.IsSucc, $"it gave {result}");
            var found = result.ThrowIfFail();
            LawAssert.That(scatter == 0 || repeats.Distinct().Count() == repeats.Count, $"its repeats share their noise");
            var mean = repeats.Average();
            var noise = Math.Sqrt(repeats.Sum(y => (y - mean) * (y - mean)) / (repeats.Count - 1));
            LawAssert.Same([noise, evaluations], [found.Noise, found.Evaluations], "the noise and the cost");

            var c = Math.Max(noise, firstStep / 10);
            var offset = steps / 10.0;
            foreach (var n in new[] { 1, 2, steps })
            {
                var step = firstStep * Math.Pow((1 + offset) / (n + offset), 0.602);
                LawAssert.Same([c / Math.Pow(n, 0.101)], [found.Radius[n]], $"radius {n}");
                LawAssert.Same([step / (slope + (c * c))], [found.Gain[n]], $"gain {n}");
            }

            var flat = calibrate(Oracle.From(_ => slope), start, steps, firstStep, seed);
            LawAssert.That(flat.IsFail, $"it accepts a flat objective");
        });
    }
}
