using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of a stage that finds each variable's scale.</summary>
internal static class ScaleLaws
{
    private const string Definition = "its definition";

    public delegate IObservable<Measurement> Measuring(IObservable<Iterate> iterates, Oracle oracle);

    public static Subject Subject() =>
        new("MeasureAlongAxes", Of((iterates, oracle) => iterates.MeasureAlongAxes(oracle)), "Stages.MeasureAlongAxes");

    public static IReadOnlyList<Law> Of(Measuring measure) =>
    [
        Law.Exact("a lap of the axes gives a quadratic's gradient, in any units", Definition, InUnits(), one =>
        {
            var (f, power) = one;
            var units = Vec.Generate(f.At.Length, i => Math.Pow(10, power * ((i % 3) - 1)));
            var start = f.At.Map(units, (x, unit) => x * unit);
            var oracle = Oracle.From(x => f.Value(x.Map(units, (value, unit) => value / unit)));
            var lap = Observable.Range(0, start.Length).Select(step => new Iterate(start, step));
            var sum = measure(lap, oracle).Estimate().Aggregate(0 * start, (total, g) => total + g.Value).Wait();
            var gradient = sum.Map(units, (slope, unit) => slope * unit / start.Length);

            // A probe may be ten thousand times as wide as a linear variable, so rounding is that much larger.
            LawAssert.That((gradient - f.Gradient).IsWithin(1e-3), $"the gradient is {gradient}, but should be {f.Gradient}");
        }),
        Law.Exact("a variable's radius stands out from the noise", "Gill, Murray, Saunders and Wright (1983)", Bowls(), one =>
        {
            var (unit, seed) = (Math.Pow(10, one.Item1), one.Item2);
            var oracle = Oracle.From(x => Math.Pow(x[0] / unit, 2)).WithNoise(Noise.Uniform(1), seed);

            // One search in some hundreds is misled by chance, and the next mends that. Ten visits hold four.
            var visits = Observable.Range(0, 10).Select(step => new Iterate([0], step));
            var radius = measure(visits, oracle).Max(measured => measured.Probe.Radius).Wait() / unit;
            LawAssert.That(radius > 1, $"on x² with noise of size 1, it stays below {radius:G3}");
        }),
    ];

    private static FsCheck.Arbitrary<(Quadratic, int)> InUnits() => Generators.Quadratics().With(Arbitraries.Counts(0, 6));

    private static FsCheck.Arbitrary<(int, Seed)> Bowls() => Arbitraries.Counts(-6, 6).With(Generators.Seeds());
}
