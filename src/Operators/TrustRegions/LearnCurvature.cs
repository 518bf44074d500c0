namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Learns coordinates in which narrow valleys are round, and has the probes and steps made in them.</summary>
    /// <remarks>
    /// The change of gradient from one cycle to the next, and a pair along each axis in turn, are held against what the model
    /// predicted for them. Only the part of the error that stands out from the noise goes into a damped BFGS update (Powell, 1978),
    /// so a faint signal leaves the method first-order. It needs orthogonal directions, and does nothing beyond 100 coordinates.
    /// </remarks>
    public static IObservable<LocalModel> LearnCurvature(this IObservable<LocalModel> models) =>
        models.Remembering<LocalModel, LocalModel>(() => new QuasiNewton().With);

    private sealed class QuasiNewton
    {
        // A full matrix costs d² for each direction.
        private const int LargestDimension = 100;

        private Metric metric = Metric.Identity;
        private double stiffness = 1;
        private (Vec Centre, Vec Gradient, double Variance, double Share) cycle;
        private (Vec Centre, Vec Gradient, double Variance) last;
        private bool clear;
        private long axes;
        private long lastSurprise;

        public LocalModel With(LocalModel model)
        {
            var d = model.At.X.Length;
            if (d is 1 or > LargestDimension)
            {
                return model;
            }

            clear = Math.Abs(model.Rise) > K.G("clr", 2) * model.Errors.Within(K.G("clc", 1) * model.Design.Plan.Radius) * (1 + (K.G("cls", 2) / Math.Max(1, model.Errors.Samples)));
            if (K.G("bfgs", 1) > 0)
            {
                LearnFromCycle(model);
            }

            foreach (var pair in model.Design.Plan.Extras.Where(pair => pair.Axis is not null))
            {
                LearnFromAxis(model, pair);
            }

            var (plan, length) = (model.Plan with { Metric = metric }, Math.Min(Math.Sqrt(d), K.G("axl", 2)));
            var visible = clear && Math.Abs(model.Rise) * length * length / d > K.G("axv", 3) * model.Errors.Independent;
            var wanted = visible && (axes < lastSurprise + d || (model.ReviewDue && K.G("axr", 1) > 0));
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
            var expected = model.WhitenedCurvature * stiffness;
            if (before.Centre.Length > 0 && expected > 0 && clear)
            {
                var (s, y) = (metric.Whiten(now.Centre - before.Centre), metric.WhitenGradient(now.Gradient - before.Gradient) / expected);
                var noise = Math.Sqrt(now.Variance + before.Variance) / expected;
                if (Math.Max(s.Norm(), y.Norm()) > K.G("gate", 5) * noise)
                {
                    var error = y - s;
                    Learn(s, s.AddScaled((share < 1 ? K.G("half", 0.5) : 1) * Math.Max(0, 1 - (noise * noise / error.Dot(error))), error));
                }
            }
        }

        private void LearnFromAxis(LocalModel model, ExtraPair pair)
        {
            var (s, (odd, rise)) = (metric.Whiten(model.Design.Offset(pair)), model.Pair(pair));
            var (predicted, doubt) = (model.WhitenedCurvature * stiffness * s.Dot(s) / 2, K.G("axd", 4) * model.Errors.Independent);
            var ratio = (Math.Abs(rise) + doubt) / (predicted + doubt);

            // A parameter that does nothing would be stretched for ever.
            if (Math.Abs(odd) + Math.Abs(rise) > doubt && predicted > 0)
            {
                Learn(s, Math.Pow(ratio, K.G("axp", 1)) * s);
                lastSurprise = Math.Abs(Math.Log(ratio)) > Math.Log(K.G("axs", 3)) ? axes : lastSurprise;
            }
        }

        // The model predicted y = s. One update may flatten a direction five times, or stiffen it eight.
        private void Learn(Vec s, Vec y)
        {
            var (ss, flattest, stiffest) = (s.Dot(s), K.G("pow", 0.2), K.G("cap", 8));
            if (!(ss > 0 && y.IsFinite))
            {
                return;
            }

            y = y.Norm() > stiffest * s.Norm() ? s.AddScaled((stiffest - 1) * s.Norm() / (y - s).Norm(), y - s) : y;
            y = s.Dot(y) < flattest * ss ? s.AddScaled((1 - flattest) * ss / (ss - s.Dot(y)), y - s) : y;
            var across = y.AddScaled(-s.Dot(y) / ss, s);
            y = y.AddScaled(Math.Min(0, (K.G("shear", 2) * s.Dot(y) / s.Norm() / Math.Max(across.Norm(), double.Epsilon)) - 1), across);
            var change = Math.Clamp(stiffness * Math.Pow(s.Dot(y) / ss, K.G("stf", 0.2)), 1, s.Length) / stiffness;
            (metric, stiffness) = (metric.Updated(s, y / change), stiffness * change);
        }
    }
}
