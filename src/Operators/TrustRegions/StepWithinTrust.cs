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
    /// <param name="bounds">If given, the steps slow down on the way to a bound, and then follow it in the learnt metric.</param>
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

        // A push against a bound is remembered for so many steps, or noise would keep lifting the iterate off it.
        private const double PushMemory = 3;

        // A probe fits beside a wall only some way off it. Going back there costs up to so many of a pair's usual differences.
        private const double WallRoom = 5;

        // Falling back from a wall leaves next to no trust. Steps along it may still be this share of the probes that fit there.
        private const double WallPace = 0.1;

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
            var next = retreat ? incumbent!.X : Descent(model, share);
            (age, held, overshoot) = (age + share, held + share, retreat ? [] : overshoot);
            var advancing = age <= Young || model.Errors.Within(1) == 0;
            var compare = (advancing || model.ReviewDue) && incumbent?.X != next;
            return model with { Next = next, Plan = model.Plan with { Incumbent = compare ? incumbent : null, Pressed = pressed }, Advancing = advancing, Retreated = retreat };
        }

        private static double Length(Vec v) => v.Norm() / Math.Sqrt(v.Length);

        private Vec Descent(LocalModel model, double share)
        {
            var (metric, design, x) = (model.Plan.Metric, model.Design, model.At.X);
            var room = metric.Narrowed(design.Narrowing.Length > 0 ? design.Narrowing : Vec.Repeat(1, x.Length));
            var (free, pressing) = AlongBounds(x, room, -1 * room.Steepest(model.Gradient) / (metric.Size * metric.Size));

            // While it keeps pressing, a narrower probe is enough to see that, and strays less far from the bound.
            double Narrower(int i) => Math.Clamp(pressed[i] * Math.Pow(pressing[i] == 0 ? 4 : 0.7, share), 0.01, 1);
            pressed = Vec.Generate(pressing.Length, i => pressed.Length == 0 ? 1 : Narrower(i));
            meanSquare += (Math.Pow(Length(free), 2) - meanSquare) / (meanSquare == 0 ? 1 : robust ? Math.Clamp((age - 1) / share, 1, SlopeMemory) : slopes + 1);
            var longest = trust * Math.Clamp(model.Clarity, FaintShare, 1) / Math.Sqrt(age);
            longest = model.Plan.AtWall ? Math.Max(longest, WallPace * design.Plan.Radius) : longest;

            // A few directions are each followed to their own minimum. A whole cycle moves along the gradient, which may be stiffer.
            // It always is where coordinates that cannot move have diluted the mean curvature.
            var dilution = (double)x.Length / Math.Max(1, room.Narrowing.Count(factor => factor > 0));
            var stiffness = share < 1 ? 1 : Math.Max(model.Stiffness, dilution);
            var curvature = (robust || slopes == 0 ? model.Curvature : lastCurvature) * stiffness;
            var newton = Math.Min(1, (double)design.Drawn.Count / x.Length) / curvature;
            (slopes, lastCurvature) = (slopes + 1, model.Curvature);
            var gain = Math.Min(newton / Math.Sqrt(1 + ((age - 1) / NewtonCycles)), longest * Math.Sqrt(share / meanSquare));
            var most = robust ? LongestShare * longest * Math.Sqrt(share) : double.MaxValue;
            gain = double.IsFinite(gain) ? gain : 0;
            var step = free.Map(value => Math.Clamp(gain * value, -most, most));
            return bounds is null ? x + step : Inside(model, bounds, room, step, PushOf(room, gain * pressing, most));
        }

        // A slope that only presses on a bound must neither turn the other coordinates nor set their pace (Bertsekas, 1982).
        private (Vec Free, Vec Pressing) AlongBounds(Vec x, Ellipsoid room, Vec downhill)
        {
            if (bounds is null)
            {
                return (downhill, []);
            }

            var least = x.Map(bounds.Min, static (at, min) => at <= min ? 0 : double.NegativeInfinity);
            var most = x.Map(bounds.Max, static (at, max) => at >= max ? 0 : double.PositiveInfinity);
            return room.Nearest(downhill, least, most);
        }

        // How far each force alone would move its coordinate, up to a limit.
        private static Vec PushOf(Ellipsoid room, Vec force, double most) =>
            Vec.Generate(force.Length, i => Math.Clamp(force[i] * room.SquareOf(i), -most, most));

        // A step goes at most half way to a bound that the probe has not reached.
        private Vec Inside(LocalModel model, Box box, Ellipsoid room, Vec step, Vec push)
        {
            var (x, touching) = (model.At.X, model.Design.Touching);
            Vec Limit(Vec bound) =>
                Vec.Generate(x.Length, i => touching.Length > 0 && touching[i] > 0 ? bound[i] : (x[i] + bound[i]) / 2);
            bool IsHeld(int i) => room.SquareOf(i) > 0 && (x[i] <= box.Min[i] || x[i] >= box.Max[i]);

            var pushed = overshoot.Length == 0 ? push : push + overshoot;
            var force = Vec.Generate(x.Length, i => IsHeld(i) ? pushed[i] / room.SquareOf(i) : 0);
            var (next, resisted) = room.Nearest(x + step + room.Steepest(force), Limit(box.Min), Limit(box.Max));
            overshoot = PushOf(room, resisted, PushMemory * Length(step + push));
            return box.Nearest(next);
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
            var allowance = model.Plan.AtWall ? WallRoom * model.UsualOdd * lead.Count : 0;
            var mostlyFailed = values[..model.Design.CentreIndex].Count(double.IsFinite) <= model.Design.Drawn.Count;
            var lost = double.IsFinite(values[^1]) && !double.IsFinite(gain) && (mostlyFailed || model.FailuresAreSure);
            if (lead.Gain > margin)
            {
                // Success halves the age, and earns twice the pace that won it. Trust grows at most threefold in a cycle.
                age = Math.Max(1, ((age - held) / 2) + (held / 3));
                var earned = Math.Max(2 * distance / Math.Max(held, Math.Sqrt(held)) * Math.Sqrt(age), distance);
                trust = Math.Clamp(earned, trust, trust * Math.Pow(3, Math.Min(held, 2)));
                (incumbent, lead, held) = (new(x, incumbent.Gain + (lead.Gain / lead.Count), incumbent.Retreats), default, 0);
            }
            else if (lost || lead.Gain < -margin - allowance)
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
