using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>What an automatic gain and its settings are for, whatever its formula.</summary>
internal static class AutomaticStepLaws
{
    private const string Kesten = "Kesten (1958)";

    public static IReadOnlyList<Law> Of(Func<IObservable<Gradient>, IObservable<Iterate>> descend) =>
    [
        Law.Exact(
            "an automatic gain is free of the gradient's units",
            Kesten,
            GradientFeed.Any.With(Arbitraries.Counts(-40, 40)),
            one =>
            {
                var (feed, power) = one;
                Vec End(double unit) => Run(descend, Start(feed), at => unit * NoisySlope(feed, at)).Take(200).Wait().X;
                LawAssert.Same(End(1), End(Math.ScaleB(1, power)), $"with gradients times 2^{power}, the 200th iterate");
            }).WithCost(2),
        Law.Exact("an automatic gain averages noise out", Kesten, GradientFeed.Any, feed =>
        {
            // The noise has a standard deviation of 2, so no method comes nearer than 2/√4000 = 0.03 in each coordinate.
            var end = Run(descend, Start(feed), at => NoisySlope(feed, at)).Take(4000).Wait().X;
            LawAssert.That(end.IsFinite && end.IsWithin(0.5), $"after 4000 steps it is at {end}, not near 0");
        }).WithCost(5),
    ];

    public static IReadOnlyList<Law> Settings(Func<double, double, int, Gain> automatic) =>
    [
        Law.Exact(
            "an automatic gain's first step is in proportion to its setting",
            "its definition",
            GradientFeed.Any.With(Arbitraries.Reals(0.005, 2)),
            one =>
            {
                var (feed, share) = one;
                var start = Start(feed);
                var gradient = Observable.Return(new Gradient(new(start, 0), start));
                Vec Step(double firstStep) => gradient.Descend(automatic(firstStep, 0.75, 32)).Wait().X - start;
                LawAssert.That(Step(1).Dot(start) < 0, $"the first step is {Step(1)}, which is not downhill");
                LawAssert.Same(share * Step(1), Step(share), "the first step");
            }),
        Law.Exact(
            "without progress an automatic gain falls as its settings say",
            Kesten,
            Arbitraries.Reals(0, 1.5).With(Arbitraries.Counts(8, 128)),
            one =>
            {
                // The gradient changes sign at each step. The gain holds for about M steps, and then falls as (n/M)^−p.
                var (decay, memory) = one;
                var gain = automatic(0.05, decay, memory);
                var run = Run(gradients => gradients.Descend(gain), [1], at => [at.Step % 2 == 0 ? 1 : -1]);
                var points = run.Take((64 * memory) + 1).Select(at => at.X[0]).ToList().Wait();
                double Length(int n) => Math.Abs(points[n] - points[n - 1]);
                var exponent = Math.Log(Length(16 * memory) / Length(64 * memory), 4);
                LawAssert.That(Math.Abs(exponent - decay) <= 0.1, $"it falls with the exponent {exponent:G3}");
                var fallen = Length(16 * memory) / Length(1) * Math.Pow(16, decay);
                LawAssert.That(fallen is > 0.5 and < 2, $"after 16 memories it is {fallen:G3} times what it should be");
            }).WithCost(4),
    ];

    private static Vec Start(GradientFeed feed) =>
        feed.Numbers("start", 0, most: 4).Map(value => value + Math.CopySign(2, value));

    private static Vec NoisySlope(GradientFeed feed, Iterate at) => at.X + feed.Numbers("noise", at.Step, most: 3);

    private static IObservable<Iterate> Run(
        Func<IObservable<Gradient>, IObservable<Iterate>> rule, Vec start, Func<Iterate, Vec> gradient) =>
        Loop.From(start, iterates => rule(iterates.Select(at => new Gradient(at, gradient(at)))));
}
