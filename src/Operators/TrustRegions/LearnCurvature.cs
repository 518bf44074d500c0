namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Learns coordinates in which narrow valleys are round, and has the probes and steps made in them.</summary>
    /// <remarks>
    /// The change of gradient from one cycle to the next, and a pair along each axis in turn, are held against what the model
    /// predicted for them. Only the part of the error that stands out from the noise goes into a damped BFGS update (Powell, 1978),
    /// so a faint signal leaves the method first-order. It needs orthogonal directions, and has no metric beyond 100 coordinates.
    /// Failures that keep coming from one side count as curvature across a wall, so that probes and steps come to run along it.
    /// </remarks>
    public static IObservable<LocalModel> LearnCurvature(this IObservable<LocalModel> models) =>
        models.Remembering<LocalModel, LocalModel>(() => new QuasiNewton().With);

    private sealed class QuasiNewton
    {
        // A full matrix costs d² for each direction.
        private const int LargestDimension = 100;

        // The noise in a change of gradient goes into every later step, so the change must be far above it.
        private const double ClearChange = 7;

        // A plane rises by rounding alone, up to some dozens of the values' last places. That says nothing of its shape.
        private const double Rounding = 1e-14;

        // One update may flatten a direction five times (Powell's damping), or stiffen it eight, which is the safer error.
        private const double Flattest = 0.2;
        private const double Stiffest = 8;

        private Metric metric = Metric.Identity;
        private double stiffness = 1;
        private (Vec Centre, Vec Gradient, double Variance, double Share) cycle;
        private (Vec Centre, Vec Gradient, double Variance) last;
        private Wall wall = new();
        private bool clear;
        private long axes;
        private long lastSurprise;

        public LocalModel With(LocalModel model)
        {
            var d = model.At.X.Length;
            metric = metric == Metric.Identity && model.Design.Plan.Inherited ? model.Design.Plan.Metric : metric;

            // One coordinate has no slant to learn, and halves its way to a wall.
            wall = d > 1 ? wall.After(model, metric) : wall;
            var sure = wall.IsNear && !wall.IsFickle;
            model = model with { Plan = model.Plan with { AtWall = wall.IsNear }, FailuresAreSure = sure };
            if (d is 1 or > LargestDimension)
            {
                return model;
            }

            clear = Math.Abs(model.Rise) > 2 * model.Errors.Within(model.Design.Plan.Radius);

            var largest = model.Measured.Values.Max(value => double.IsFinite(value) ? Math.Abs(value) : 0);
            clear &= Math.Abs(model.Rise) > Rounding * largest;

            // A projection changes from probe to probe, and a change of gradient would be mostly that.
            // At a wall, the objective's own curvature would undo what the failures teach.
            if (!model.Measured.Projected && !wall.IsNear)
            {
                LearnFromCycle(model);
            }

            foreach (var pair in model.Design.Plan.Extras.Where(pair => pair.Axis is not null))
            {
                LearnFromAxis(model, pair);
            }

            if (wall.IsNear && wall.Stiffening > 1)
            {
                metric = metric.Updated(wall.Side, Math.Min(wall.Stiffening, Stiffest) * wall.Side);
            }

            // An axis is probed only if its share of the rise would show: in turn until a lap brings no surprise, and then at reviews.
            var (plan, length) = (model.Plan with { Metric = metric }, Math.Min(Math.Sqrt(d), 2));
            var visible = clear && Math.Abs(model.Rise) * length * length / d > Clear * model.Errors.Independent;
            var wanted = visible && !wall.IsNear && (axes < lastSurprise + d || model.ReviewDue);
            return model with { Plan = wanted ? plan.With(new(length, Axis: (int)(axes++ % d))) : plan, Stiffness = stiffness };
        }

        private void LearnFromCycle(LocalModel model)
        {
            var (share, radius, size) = (Math.Min(1, model.CycleShare), model.Design.Plan.Radius, model.Design.Plan.Metric.Size);
            var failed = !model.Measured.Values[..model.Design.CentreIndex].IsFinite;
            var variance = failed ? double.PositiveInfinity : Math.Pow(share * model.Errors.OfOdd(radius) * size / radius, 2) * model.At.X.Length / model.Design.Drawn.Count;
            cycle = cycle.Share == 0 ? (share * model.Design.Centre, share * model.MeasuredGradient, variance, share)
                : (cycle.Centre.AddScaled(share, model.Design.Centre), cycle.Gradient.AddScaled(share, model.MeasuredGradient), cycle.Variance + variance, cycle.Share + share);
            if (cycle.Share < 1 - (share / 2))
            {
                return;
            }

            var (before, now) = (last, (Centre: cycle.Centre / cycle.Share, Gradient: cycle.Gradient / cycle.Share, cycle.Variance));
            (last, cycle) = (now, default);
            var expected = model.UnnarrowedCurvature * stiffness;
            if (before.Centre.Length > 0 && expected > 0 && clear)
            {
                var (s, y) = (metric.Whiten(now.Centre - before.Centre), metric.WhitenGradient(now.Gradient - before.Gradient) / expected);
                var noise = Math.Sqrt(now.Variance + before.Variance) / expected;
                y = StandsOutWhereNarrow(model.Design, y - s, noise) ? y : s + AsProbed(model.Design, y - s);
                if (Math.Max(s.Norm(), y.Norm()) > ClearChange * noise)
                {
                    // A cycle that was measured on the move blurs its gradient, so it counts for half.
                    var error = y - s;
                    Learn(s, s.AddScaled((share < 1 ? 0.5 : 1) * Math.Max(0, 1 - (noise * noise / error.Dot(error))), error));
                }
            }
        }

        // Where a bound has narrowed the probes, a gradient is that much noisier.
        private static bool StandsOutWhereNarrow(Design design, Vec error, double noise) =>
            design.Narrowing.All(factor => factor is 0 or >= 1 || factor * error.Norm() > ClearChange * noise);

        // An error of the gradient, of which each part counts only as far as the probes reached that way.
        private Vec AsProbed(Design design, Vec error) =>
            design.Shape.WhitenGradient(design.Narrowed(metric.RestoreGradient(error)));

        private void LearnFromAxis(LocalModel model, ModelCheckPair pair)
        {
            var (s, (odd, rise)) = (metric.Whiten(model.Design.Offset(pair)), model.Pair(pair));
            var (predicted, doubt) = (model.UnnarrowedCurvature * stiffness * s.Dot(s) / 2, 4 * model.Errors.Independent);
            var ratio = (Math.Abs(rise) + doubt) / (predicted + doubt);

            // A parameter that does nothing would be stretched for ever.
            if (Math.Abs(odd) + Math.Abs(rise) > doubt && predicted > 0)
            {
                Learn(s, ratio * s);
                lastSurprise = ratio is > 3 or < 1.0 / 3 ? axes : lastSurprise;
            }
        }

        // The model predicted y = s. What is learnt is held to the limits above, and to within 45° of s.
        private void Learn(Vec s, Vec y)
        {
            var ss = s.Dot(s);
            if (!(ss > 0 && y.IsFinite))
            {
                return;
            }

            y = y.Norm() > Stiffest * s.Norm() ? s.AddScaled((Stiffest - 1) * s.Norm() / (y - s).Norm(), y - s) : y;
            y = s.Dot(y) < Flattest * ss ? s.AddScaled((1 - Flattest) * ss / (ss - s.Dot(y)), y - s) : y;
            var across = y.AddScaled(-s.Dot(y) / ss, s);
            y = y.AddScaled(Math.Min(0, (s.Dot(y) / s.Norm() / Math.Max(across.Norm(), double.Epsilon)) - 1), across);

            // A surprise in one direction is likely in others not yet tried, so a little of it is spread over them all.
            var change = Math.Clamp(stiffness * Math.Pow(s.Dot(y) / ss, 0.2), 1, s.Length) / stiffness;
            (metric, stiffness) = (metric.Updated(s, y / change), stiffness * change);
        }
    }
}
