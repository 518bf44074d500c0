namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Makes the probes as wide as the noise calls for, until a narrower pair shows that their width biases them.</summary>
    /// <remarks>
    /// The radius is that at which a pair rises well clear of the noise (Gill, Murray, Saunders and Wright, 1983), under a
    /// ceiling: seeing nothing is a reason to average, not to look further. Now and then a pair is measured again at half the
    /// radius (Richardson's test), and if the two disagree with a parabola, it narrows. Without noise it follows the step, so put
    /// this stage after the one that chooses it.
    /// </remarks>
    public static IObservable<LocalModel> TuneRadius(this IObservable<LocalModel> models) =>
        models.Remembering<LocalModel, LocalModel>(() => new RadiusRule().With);

    private sealed class RadiusRule
    {
        // The radius under common random numbers, in large changes. It shrinks as n^(-1/5) (Kleinman, Spall and Naiman, 1999).
        private const double SharedSeedRadius = 0.25;

        // Failures in a twentieth of the last hundred or so points, beyond those that come at random, are a wall.
        private const double WallShare = 0.05;
        private const double WallMemory = 100;

        // The rise that is wanted, in standard deviations of the noise. Each test of the parabola that is passed doubles it.
        private const double FirstClearance = 30;
        private const double MostClearance = 1000;

        // At a wall the gap is in proportion to the radius, so a rise that can just be seen is enough.
        private const double WallClearance = 3;

        // Wide probes show a faint slope along a wall, but stand far off a curved one. So they start at most this much wider.
        private const double WidestAtWall = 3;

        // The widest radius, in large changes, while nothing is seen and when a bias would surely have shown.
        private const double LowestCeiling = 0.6;
        private const double HighestCeiling = 1.5;

        private double widest = double.NaN;
        private double first;
        private double clearance = FirstClearance;
        private double cycles = 1;
        private (double Even, double OddSquare, int Count) audits;
        private (double Radius, Vec Where) biased;
        private (double Pairs, double Flaky, int Repeats) failures;
        private Vec origin;

        public LocalModel With(LocalModel model)
        {
            var (c, noise, d, share) = (model.Design.Plan.Radius, model.Errors, model.At.X.Length, Math.Min(1, model.CycleShare));
            (widest, first, cycles) = (double.IsNaN(widest) ? c : widest, first == 0 ? c : first, cycles + share);
            var values = model.Measured.Values.Where(double.IsFinite).ToArray();

            // With only failures, or on an exact plateau, there is nothing to average, so it looks a little further.
            if (values.Length == 0 || (noise.Within(1) == 0 && values.Min() == values.Max()))
            {
                return model with { Radius = values.Length == 0 && model.Retreated ? c / 2 : Math.Min(2 * c, Math.Max(c, (values.Length == 0 ? 8 : 3) * first)) };
            }

            // A run that has come far has shown that a large change is larger than was thought.
            origin = origin.Length == 0 ? model.At.X : origin;
            var unit = Math.Max(first / Axis.FirstRadius, (model.At.X - origin).Norm() / Math.Sqrt(d));
            Audit(model);
            if (biased.Radius > 0 && (model.At.X - biased.Where).Norm() > biased.Radius * Math.Sqrt(d))
            {
                biased = default;
            }

            if (model.ReviewDue)
            {
                // The clearer the rise, and the more tests it has passed, the surer a bias would have been caught.
                var seen = Math.Abs(model.Rise) / noise.Within(c) * Math.Sqrt(1 + audits.Count);
                var ceiling = unit * (seen > 1 ? Math.Min(LowestCeiling * Math.Pow(seen, 0.25), HighestCeiling) : LowestCeiling);
                widest = Math.Max(widest, Math.Min(Math.Sqrt(2) * widest, biased.Radius > 0 ? Math.Min(biased.Radius, ceiling) : ceiling));
            }

            // No test of the parabola shows the bias of a centre that a bound has moved, so none earns it a wider probe.
            var wanted = model.Design.Centre == model.Design.Drawn.At.X ? clearance : FirstClearance;

            // Common random numbers cancel at any radius, but a simulation's paths are rough close up.
            var needed = Math.Max(
                noise.Independent == 0 ? 0 : Math.Sqrt(2 * wanted * noise.Independent / (model.Curvature * d)),
                noise.InSlope == 0 ? 0 : SharedSeedRadius * unit * Math.Pow(cycles, -0.2));
            needed = AtWall(model) ? Math.Min(needed, first / Math.Cbrt(cycles)) : needed;
            if (model.Plan.AtWall)
            {
                return model with { Radius = AlongWall(model) };
            }

            // While the run advances, the probes reach half a step, and change at most threefold at a time.
            var step = (model.Next - model.At.X).Norm() / Math.Sqrt(d * share);
            var pace = !model.Advancing ? 0 : Math.Clamp(step / 2, c / Math.Pow(3, share), model.Retreated ? c : 3 * c);
            var radius = Math.Max(Math.Max(pace, Math.Min(widest, needed)), 1e-14 * (1 + (model.At.X.Norm() / Math.Sqrt(d))));
            return model with { Plan = (model.ReviewDue && noise.Within(1) > 0 ? model.Plan.With(ModelCheckPair.Half) : model.Plan) with { Radius = radius } };
        }

        // Probes that shrank with the steps would jam against a wall before learning its slant. So they keep to a schedule.
        private double AlongWall(LocalModel model)
        {
            var noise = model.Errors.Within(model.Design.Plan.Radius);
            var needed = noise == 0 ? 0 : Math.Sqrt(2 * WallClearance * noise / (model.Curvature * model.At.X.Length));
            var ceiling = Math.Min(widest, WidestAtWall * first / Math.Cbrt(cycles));
            return Math.Max(first / Math.Sqrt(cycles), Math.Min(needed, ceiling));
        }

        // The incumbent has worked before, so its failures are those that come at random.
        private bool AtWall(LocalModel model)
        {
            var (values, count) = (model.Measured.Values, model.Design.CentreIndex);
            failures.Pairs += (values[..count].Average(value => double.IsFinite(value) ? 0 : 1) - failures.Pairs) * Math.Min(1, count / WallMemory);
            if (model.Design.Plan.Incumbent is not null)
            {
                failures.Flaky += ((double.IsFinite(values[^1]) ? 0 : 1) - failures.Flaky) / ++failures.Repeats;
            }

            return failures.Pairs > WallShare + (3 * failures.Flaky);
        }

        // On a parabola, half the radius gives half the difference and a quarter of the rise.
        private void Audit(LocalModel model)
        {
            var (wide, narrow, c) = (model.Pair(0), model.Pair(ModelCheckPair.Half), model.Design.Plan.Radius);
            var sd = model.Errors.Within(c);
            var (even, odd) = ((wide.Rise - (4 * narrow.Rise)) / (sd * Math.Sqrt(17.5)), (wide.Odd - (2 * narrow.Odd)) / (sd * Math.Sqrt(2.5)));
            if (!double.IsFinite(even + odd))
            {
                return;
            }

            audits = (audits.Even + Math.Clamp(even, -4, 4), audits.OddSquare + Math.Min(odd * odd, 16), audits.Count + 1);
            var n = audits.Count;

            // The squares have a long tail, and rest on a noise level that is itself a guess, so they get more room.
            if (Math.Abs(audits.Even) > Clear * Math.Sqrt(n) || audits.OddSquare > (1.5 * n) + (Clear * Math.Sqrt(2 * n)) + 4)
            {
                widest = Math.Min(c, widest) / 2;
                (audits, biased) = (default, (widest, model.At.X));
            }
            else
            {
                clearance = Math.Min(2 * clearance, MostClearance);
            }
        }
    }
}
