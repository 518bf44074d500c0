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
        private double widest = double.NaN;
        private double first;
        private double clearance = K.G("k0", 20);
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
            if (values.Length == 0 || (noise.Within(1) == 0 && values.Min() == values.Max()))
            {
                return model with { Radius = values.Length == 0 && model.Retreated ? c / 2 : Math.Min(2 * c, Math.Max(c, (values.Length == 0 ? 8 : 3) * first)) };
            }

            origin = origin.Length == 0 ? model.At.X : origin;
            var unit = Math.Max(first / 0.3, K.G("trav", 0.5) * (model.At.X - origin).Norm() / Math.Sqrt(d));
            Audit(model);
            if (biased.Radius > 0 && (model.At.X - biased.Where).Norm() > K.G("bm", 1) * biased.Radius * Math.Sqrt(d))
            {
                biased = default;
            }

            if (model.ReviewDue)
            {
                var seen = Math.Abs(model.Rise) / noise.Within(c);
                var ceiling = unit * (seen > K.G("vis2", 5) ? K.G("ceil2", 1) : seen > K.G("vis", 1) ? K.G("ceil", 0.7) : K.G("blind", 0.5));
                widest = Math.Max(Math.Min(widest, ceiling * K.G("hys", 1.5)), Math.Min(Math.Min(K.G("grow", 1.4) * widest, ceiling), biased.Radius > 0 ? biased.Radius : ceiling));
            }

            // Common random numbers cancel at any radius, but a simulation's paths are rough close up.
            var needed = Math.Max(
                noise.Independent == 0 ? 0 : Math.Sqrt(2 * clearance * noise.Independent / (model.Curvature * d)),
                noise.InSlope == 0 ? 0 : K.G("crn", 0.25) * unit * Math.Pow(cycles, -0.2));
            needed = AtWall(model) ? Math.Min(needed, K.G("w0", 1) * first * Math.Pow(cycles, -K.G("wp", 0.33))) : needed;
            var step = (model.Next - model.At.X).Norm() / Math.Sqrt(d * share);
            var pace = !model.Advancing ? 0 : Math.Max(Math.Min(K.G("cs", 0.5) * step, (model.Retreated ? Math.Pow(K.G("rr", 0.7), share) : 3) * c), Math.Pow(K.G("cf", 0.3), share) * c);
            var radius = Math.Max(Math.Max(pace, Math.Min(widest, needed)), 1e-14 * (1 + (model.At.X.Norm() / Math.Sqrt(d))));
            return model with { Plan = (model.ReviewDue && noise.Within(1) > 0 ? model.Plan.With(ExtraPair.Half) : model.Plan) with { Radius = radius } };
        }

        // The incumbent has worked before, so its failures are those that come at random.
        private bool AtWall(LocalModel model)
        {
            var (values, count) = (model.Measured.Values, model.Design.CentreIndex);
            failures.Pairs += (values[..count].Average(value => double.IsFinite(value) ? 0 : 1) - failures.Pairs) * Math.Min(1, count / K.G("wm", 100));
            if (model.Design.Plan.Incumbent is not null)
            {
                failures.Flaky += ((double.IsFinite(values[^1]) ? 0 : 1) - failures.Flaky) / ++failures.Repeats;
            }

            return failures.Pairs > K.G("wt", 0.05) + (3 * failures.Flaky);
        }

        // On a parabola, half the radius gives half the difference and a quarter of the rise.
        private void Audit(LocalModel model)
        {
            var (wide, narrow, c) = (model.Pair(0), model.Pair(ExtraPair.Half), model.Design.Plan.Radius);
            var sd = model.Errors.Within(c);
            var (even, odd) = ((wide.Rise - (4 * narrow.Rise)) / (sd * Math.Sqrt(17.5)), (wide.Odd - (2 * narrow.Odd)) / (sd * Math.Sqrt(2.5)));
            if (!double.IsFinite(even + odd))
            {
                return;
            }

            audits = (audits.Even + Math.Clamp(even, -4, 4), audits.OddSquare + Math.Min(odd * odd, 16), audits.Count + 1);
            var n = audits.Count;
            var clear = K.G("za", 3) + (K.G("zl", 0.2) * Math.Log(n));
            if (Math.Abs(audits.Even) > (clear + K.G("z4", 0)) * Math.Sqrt(n) || audits.OddSquare - n > (clear * Math.Sqrt(2 * n)) + (K.G("zo", 0.5) * n) + K.G("zo0", 4))
            {
                widest = K.G("shr", 0.5) * Math.Min(c, widest);
                (audits, biased) = (default, (widest, model.At.X));
            }
            else
            {
                clearance = Math.Min(2 * clearance, K.G("kmax", 1000));
            }
        }
    }
}
