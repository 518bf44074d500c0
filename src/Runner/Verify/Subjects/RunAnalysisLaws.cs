using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of the stages that sum up a run.</summary>
internal static class RunAnalysisLaws
{
    private const string LauandAndMeyn = "Lauand and Meyn, 6";

    public static Law RunningAverage(Func<IObservable<Iterate>, long, IObservable<Iterate>> average) => Law.Exact(
        "each average is of the iterates so far, and earlier ones pass",
        LauandAndMeyn,
        GradientFeed.Any.With(GradientFeed.Mostly(0, 3, 60)),
        one =>
        {
            var (feed, leftOut) = one;
            var after = feed.FirstStep + leftOut;
            var iterates = feed.Iterates();
            var counted = iterates.FindAll(at => at.Step > after);
            var averaged = counted.Zip(Means(counted.Select(at => at.X)), (at, mean) => at with { X = mean });
            GradientFeed.AssertSame(iterates.Take(leftOut + 1).Concat(averaged), average(iterates.ToObservable(), after));
        });

    public static Law TargetBias(Func<IObservable<Iterate>, Func<Vec, Vec>, long, IObservable<Vec>> bias) => Law.Exact(
        "the target bias is the mean of the field along the run",
        LauandAndMeyn,
        GradientFeed.Any.With(GradientFeed.Mostly(0, 3, 60)),
        one =>
        {
            // The field is curved, so its mean is not its value at the mean.
            static Vec Field(Vec x) => x.Map(value => (value * value) - value);
            var (feed, leftOut) = one;
            var iterates = feed.Iterates();
            var expected = Means(iterates.Skip(leftOut + 1).Select(at => Field(at.X)));
            var actual = bias(iterates.ToObservable(), Field, feed.FirstStep + leftOut);
            foreach (var (wanted, given) in GradientFeed.Paired(expected, actual))
            {
                LawAssert.Same(wanted, given, "the target bias");
            }
        });

    public static Law OdeDistances(Func<IObservable<Iterate>, Func<Vec, Vec>, Gain, double, IObservable<OdeDistance>> measure) =>
        Law.Exact(
            "the distance from a linear ODE is that from its solution",
            "Borkar (2008), chapter 2",
            GradientFeed.Any.With(Generators.Gains()).With(Arbitraries.Counts(1, 12).With(Arbitraries.Counts(1, 16))),
            one =>
            {
                var ((feed, small), (halfSteps, factor)) = one;
                var gain = small with { Scale = factor * small.Scale };
                var iterates = feed.Iterates();
                var window = halfSteps * RuleFormulaLaws.GainAt(gain, iterates[0]) / 2;

                // A window that ends just with a step would hang on the last bit of a power.
                window *= gain.Exponent == 0 ? 1 : 0.999;
                var actual = measure(iterates.ToObservable(), x => x.Map(value => 1 - value), gain.ToGain(), window);
                foreach (var (wanted, given) in GradientFeed.Paired(Windows(iterates, gain, window), actual))
                {
                    // Runge–Kutta steps of h = 0.05 err by about h⁴/120 of the distance to the rest point, at most 10·√d.
                    LawAssert.Same([wanted.Time], [given.Time], "a window's start");
                    var close = Math.Abs(wanted.Distance - given.Distance) <= 1e-6 * Math.Sqrt(feed.Dimension);
                    LawAssert.That(close, $"at {wanted.Time} the distance is {given.Distance}, but should be {wanted.Distance}");
                }
            }).WithCost(2);

    // The solution of ẋ = 1 − x is 1 + (x − 1)·e^−t.
    private static IEnumerable<OdeDistance> Windows(List<Iterate> iterates, PowerLaw gain, double window)
    {
        var first = iterates[0].X;
        double began = 0, elapsed = 0, distance = 0;
        foreach (var (before, at) in iterates.Zip(iterates.Skip(1)))
        {
            elapsed += RuleFormulaLaws.GainAt(gain, before);
            var decay = Math.Exp(-elapsed);
            distance = Math.Max(distance, (at.X - first.Map(value => 1 + ((value - 1) * decay))).Norm());
            if (elapsed >= window)
            {
                yield return new(began, distance);
                first = at.X;
                began += elapsed;
                elapsed = distance = 0;
            }
        }
    }

    private static IEnumerable<Vec> Means(IEnumerable<Vec> values)
    {
        Vec sum = default;
        foreach (var (n, value) in values.Index())
        {
            sum = n == 0 ? value : sum + value;
            yield return sum / (n + 1);
        }
    }
}
