namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Fits a gradient, a curvature and a noise level to the probes of <c>ProbeAdaptively</c>. On a quadratic, a cycle gives the exact gradient.</summary>
    /// <remarks>
    /// A pair's difference gives a slope, and its mean less the centre a curvature (Spall, 1992; Glasmachers and Krause, 2020).
    /// A slope that was measured away from the iterate, for a bound or a delay, is carried there by the curvature.
    /// </remarks>
    public static IObservable<LocalModel> FitModel(this IObservable<Measurement> measurements) =>
        measurements.Remembering<Measurement, LocalModel>(() => new ModelFit().With);

    private sealed class ModelFit
    {
        // A review costs about five evaluations. They come quickly at first, when nothing is known, and then take a ninth.
        private const int ReviewEvery = 40;
        private const double EarlyReviewShare = 0.2;

        // Under a faint signal a review can show little, so they come up to this many times more rarely.
        private const int RarestReview = 8;

        // A rise of ten standard deviations is good enough to use by itself. Fainter ones are averaged over a dozen probes.
        private const double ClearRise = 10;
        private const int RiseMemory = 12;

        private NoiseEstimate noise;
        private LastingSlope lasting;
        private Bend bend;
        private double oddSquare;
        private double curvature;
        private double rise;
        private long rises;
        private long evaluations;
        private long reviewed;
        private long reviews;

        public LocalModel With(Measurement measured)
        {
            var design = measured.Probe.Design ?? throw new InvalidOperationException("FitModel needs the probes of ProbeAdaptively. Put it inside that stage, or use Estimate.");
            var (model, metric, c, along) = (new LocalModel(measured, design), design.Plan.Metric, design.Plan.Radius, measured.Probe.Direction);
            var pairs = Enumerable.Range(0, along.Count).Select(j => model.Pair(2 * j)).ToArray();
            if (pairs.Select(pair => pair.Odd * pair.Odd).Where(double.IsFinite).ToArray() is { Length: > 0 } squares)
            {
                oddSquare += (oddSquare == 0 ? 1 : 0.5) * (squares.Average() - oddSquare);
            }

            noise = noise.With(model, Math.Sqrt(oddSquare));
            var whitened = Enumerable.Range(0, along.Count).Select(j => design.Narrowing.Length == 0 ? design.Drawn[j] / metric.Size : metric.Whiten(along[j])).ToArray();
            var length = whitened.Average(z => z.Dot(z));
            LearnRise([.. pairs.Select(pair => pair.Rise).Where(double.IsFinite)], c, length);

            var slopes = pairs.Select((pair, j) => (double.IsFinite(pair.Odd) ? pair.Odd : AwayFromFailure(model, j)) / c);
            var known = lasting.AtBounds(design, curvature);
            var atCentre = GradientOf(design, along, [.. slopes], known);
            lasting = design.Bounds is not null && model.CycleShare < 1 ? lasting.After(atCentre, model.CycleShare) : default;

            // Under noise the cautious curvature is far too high in a narrow probe, and would cancel a true slope at a bound.
            // Across a delay it always would. So there a mean one carries the slope.
            var nearBound = noise.Independent == 0 ? curvature : Math.Min(curvature, bend.Curvature);
            var fromBound = nearBound * (design.Drawn.At.X - design.Centre);
            var overDelay = Math.Min(curvature, Math.Abs(rise)) * (measured.At.X - design.Drawn.At.X);
            var carried = measured.At.X == design.Centre ? [] : metric.Whiten(fromBound + overDelay);
            var atIterate = carried.Length == 0
                ? atCentre
                : GradientOf(design, along, [.. slopes.Select((slope, j) => slope + whitened[j].Dot(carried))], known);
            evaluations += measured.Probe.Count;
            var clarity = Clarity(c, length, along.At.X.Length);
            var due = evaluations - reviewed >= Math.Min(ReviewEvery / Math.Clamp(clarity, 1.0 / RarestReview, 1), evaluations * EarlyReviewShare);
            (reviewed, reviews) = due ? (evaluations, reviews + 1) : (reviewed, reviews);
            return model with
            {
                MeasuredGradient = atCentre,
                Gradient = atIterate,
                WhitenedCurvature = curvature * length * metric.Size * metric.Size / along.At.X.Length,
                UnnarrowedCurvature = curvature * design.Drawn.Variance,
                UsualOdd = Math.Sqrt(oddSquare),
                Rise = rise * c * c * length / 2,
                Clarity = clarity,
                Errors = noise,
                ReviewDue = due,
                Plan = !due ? model.Plan : model.Plan.With(reviews % 2 == 1 ? ModelCheckPair.Replicate : ModelCheckPair.Tiny),
            };
        }

        // A slope that stands out is clear by itself. One that does not may still be near an optimum whose bowl does.
        private double Clarity(double radius, double length, int dimension) => noise is { InSlope: 0, Independent: > 0 }
            ? Math.Max(Math.Abs(rise) * radius * radius * length / (4 * noise.Independent * Math.Sqrt(dimension)), (oddSquare / Math.Pow(noise.OfOdd(radius), 2)) - 1)
            : double.PositiveInfinity;

        // The pairs are asked only for what the known part of the gradient, if there is one, leaves unexplained.
        private static Vec GradientOf(Design design, Direction along, double[] slopes, Vec known) => known.Length == 0
            ? GradientOf(design, slopes)
            : known + GradientOf(design, [.. slopes.Select((slope, j) => slope - known.Dot(along[j]))]);

        // As Estimate, and then back through the metric and the narrowing.
        private static Vec GradientOf(Design design, double[] slopes)
        {
            var (drawn, metric) = (design.Drawn, design.Shape);
            var gradient = metric.RestoreGradient(Vec.Create(drawn.At.X.Length, slopes, (sum, each) =>
            {
                for (var j = 0; j < each.Length; j++)
                {
                    Kernels.AddScaled(sum, each[j] * metric.Size / (drawn.Count * drawn.Variance), drawn[j].AsSpan(), sum);
                }
            }));
            return design.Narrowing.Length == 0 ? gradient : gradient.Map(design.Narrowing, static (g, factor) => factor > 0 ? g / factor : 0);
        }

        // A side that failed counts as worse by a little more than is usual, which makes a region of failures a wall.
        private double AwayFromFailure(LocalModel model, int pair) =>
            model.FailedSide(2 * pair) * 1.3 * (oddSquare > 0 ? Math.Sqrt(oddSquare) : 1);

        // A rise that stands out from the noise all but replaces the past, and a faint one is averaged in.
        private void LearnRise(double[] seen, double radius, double length)
        {
            if (seen.Length == 0 || length == 0)
            {
                return;
            }

            var (square, unit) = (seen.Average(value => value * value), radius * radius * length / 2);
            var known = Math.Pow(curvature * unit, 2);
            var clarity = known == 0 ? 1 : known / (known + Math.Pow(ClearRise * noise.Within(radius), 2));
            var weight = Math.Max(1.0 / Math.Min(++rises, RiseMemory), 0.9 * clarity);
            curvature = Math.Sqrt(known + (weight * (square - known))) / unit;
            rise += weight * ((seen.Average() / unit) - rise);
            bend = bend.After(seen.Average(), unit, 1 - weight);
        }
    }
}
