namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Takes the model's Newton step, but no longer than has been earned. It needs no gain, whatever the objective's units.</summary>
    /// <remarks>
    /// The iterate is compared with an incumbent on shared seeds until the sum of the differences is clear (Shashaani, Hashemi and
    /// Pasupathy, 2018). If it is better, it becomes the incumbent and the steps may lengthen. If worse, the run falls back and they
    /// shorten. While nothing is clear they shrink as 1/√n, so that noise averages out (Kesten, 1958).
    /// </remarks>
    /// <param name="models">The models.</param>
    /// <param name="bounds">If given, the steps stay within them, and slow down on the way to one.</param>
    /// <param name="robust">If false, a rare steep slope counts in full and is never forgotten. That is slower, but follows the mean.</param>
    public static IObservable<LocalModel> StepWithinTrust(this IObservable<LocalModel> models, Box? bounds = null, bool robust = true) =>
        models.Remembering<LocalModel, LocalModel>(() => new TrustRegion(bounds, robust).Step);

    private sealed class TrustRegion(Box? bounds, bool robust)
    {
        // Newton's step is whole for about so many cycles without clear progress. Then it shrinks too, to average the noise out.
        private const double NewtonCycles = 10;

        // The run counts as advancing, and is compared with the incumbent at every probe, up to this age.
        private const double Young = 3.5;

        // The slope's usual size is a mean over so many probes, and no coordinate moves more than a few times what is usual.
        private const int SlopeMemory = 20;
        private const double LongestShare = 2.5;

        // Where the slopes are nearly all noise, the best linear filter (Kalman, 1960) never moves by more than about this share of the trust.
        private const double FaintShare = 0.3;

        // At first a cycle may move half of a large change.
        private double trust = 0.5;

        // Times are in cycles of directions. The age sets the steps' length, and success takes years off it.
        private double age = 1;
        private double held;
        private double meanSquare;
        private double lastCurvature;
        private long slopes;
        private Incumbent? incumbent;
        private (double Gain, double Variance, int Count) lead;
        private Vec overshoot;
        private Vec pressed;

        public LocalModel Step(LocalModel model)
        {
            var share = Math.Min(1, model.CycleShare);
            trust *= slopes == 0 && model.Design.Plan.Inherited ? model.Design.Plan.Radius / Axis.FirstRadius : 1;
            incumbent ??= model.Design.Plan.HasCentre && double.IsFinite(model.Measured.Values[model.Design.IterateIndex]) ? new(model.Design.Drawn.At.X, 0, 0) : null;
            var retreat = Compare(model);
            var next = retreat ? incumbent!.X : Inside(model, Descent(model, share));
            (age, held, overshoot) = (age + share, held + share, retreat ? [] : overshoot);
            var advancing = age <= Young || model.Errors.Within(1) == 0;
            var compare = (advancing || model.ReviewDue) && incumbent?.X != next;
            return model with { Next = next, Plan = model.Plan with { Incumbent = compare ? incumbent : null, Pressed = pressed }, Advancing = advancing, Retreated = retreat };
        }

        private static double Length(Vec v) => v.Norm() / Math.Sqrt(v.Length);

        private Vec Descent(LocalModel model, double share)
        {
            var (metric, design) = (model.Plan.Metric, model.Design);

            // A slope that only presses on a bound must neither turn the other coordinates nor set their pace (Bertsekas, 1982).
            var (x, g) = (model.At.X, design.Narrowed(model.Gradient));
            var pressing = Vec.Generate(x.Length, i => bounds is not null && (g[i] > 0 ? x[i] <= bounds.Min[i] : x[i] >= bounds.Max[i]) ? g[i] : 0);

            // While it keeps pressing, a narrower probe is enough to see that, and strays less far from the bound.
            pressed = bounds is null ? [] : Vec.Generate(x.Length, i => pressed.Length == 0 ? 1 : Math.Clamp(pressed[i] * Math.Pow(pressing[i] == 0 ? 4 : 0.7, share), 0.01, 1));
            var free = design.Narrowed(metric.Stretch(metric.WhitenGradient(g - pressing))).Map(pressing, (value, pressed) => pressed == 0 ? value : 0) / (metric.Size * metric.Size);
            var uphill = free + design.Narrowed(pressing);
            meanSquare += (Math.Pow(Length(free), 2) - meanSquare) / (meanSquare == 0 ? 1 : robust ? Math.Clamp((age - 1) / share, 1, SlopeMemory) : slopes + 1);
            var longest = trust * Math.Clamp(model.Clarity, FaintShare, 1) / Math.Sqrt(age);

            // A few directions are each followed to their own minimum. A whole cycle moves along the gradient, which may be stiffer.
            var newton = Math.Min(1, (double)design.Drawn.Count / uphill.Length) / ((robust || slopes == 0 ? model.Curvature : lastCurvature) * (share < 1 ? 1 : model.Stiffness));
            (slopes, lastCurvature) = (slopes + 1, model.Curvature);
            var gain = Math.Min(newton / Math.Sqrt(1 + ((age - 1) / NewtonCycles)), longest * Math.Sqrt(share / meanSquare));
            var most = robust ? LongestShare * longest * Math.Sqrt(share) : double.MaxValue;
            return double.IsFinite(gain) ? uphill.Map(value => Math.Clamp(-gain * value, -most, most)) : 0 * uphill;
        }

        // A push against a bound is remembered for three steps, or noise would keep lifting the iterate off it. A step goes at most half way to one.
        private Vec Inside(LocalModel model, Vec step)
        {
            var (x, centre, measuredAt) = (model.At.X, model.Design.Centre, model.Design.Drawn.At.X);
            if (bounds is null)
            {
                return x + step;
            }

            var most = 3 * Length(step);
            var wanted = Vec.Generate(x.Length, i => x[i] + (overshoot.Length == 0 ? 0 : overshoot[i])
                + (centre[i] != measuredAt[i] ? step[i] : Math.Clamp(step[i], Math.Min(0, (bounds.Min[i] - x[i]) / 2), Math.Max(0, (bounds.Max[i] - x[i]) / 2))));
            var next = bounds.Nearest(wanted);
            overshoot = wanted.Map(next, (free, held) => Math.Clamp(free - held, -most, most));
            return next;
        }

        // Whether the iterate has been shown to be worse than the incumbent.
        private bool Compare(LocalModel model)
        {
            if (model.Design.Plan.Incumbent is not { } rival || rival.Retreats != incumbent!.Retreats)
            {
                return false;
            }

            var (x, values) = (model.Design.Drawn.At.X, model.Measured.Values);
            var gain = values[^1] - values[model.Design.IterateIndex] + rival.Gain - incumbent.Gain;
            var distance = Length(x - incumbent.X);
            if (double.IsFinite(gain))
            {
                // The noise estimate misses what is rare, but the slopes' mean square has it.
                var apart = Length(x - rival.X);
                var variance = 2 * Math.Pow(model.Errors.Within(apart / Math.Sqrt(2)), 2);
                lead = (lead.Gain + gain, lead.Variance + variance + (robust || variance == 0 ? 0 : meanSquare * x.Length * apart * apart), lead.Count + 1);
            }

            var margin = Clear * Math.Sqrt(lead.Variance);
            var lost = double.IsFinite(values[^1]) && !double.IsFinite(gain) && values[..model.Design.CentreIndex].Count(double.IsFinite) <= model.Design.Drawn.Count;
            if (lead.Gain > margin)
            {
                // Success halves the age, and earns twice the pace that won it. Trust grows at most threefold in a cycle.
                age = Math.Max(1, ((age - held) / 2) + (held / 3));
                var earned = Math.Max(2 * distance / Math.Max(held, Math.Sqrt(held)) * Math.Sqrt(age), distance);
                trust = Math.Clamp(earned, trust, trust * Math.Pow(3, Math.Min(held, 2)));
                (incumbent, lead, held) = (new(x, incumbent.Gain + (lead.Gain / lead.Count), incumbent.Retreats), default, 0);
            }
            else if (lost || lead.Gain < -margin)
            {
                // The next step is half the one that failed, as far as one noisy verdict can be believed.
                trust = Math.Clamp(distance * Math.Sqrt(age) / 2, 0.3 * trust, 0.7 * trust);
                (incumbent, lead, held) = (incumbent with { Retreats = incumbent.Retreats + 1 }, default, 0);
                return true;
            }

            return false;
        }
    }
}
