using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws that pin the steps, and the stages that reshape gradients, to their formulas.</summary>
internal static class RuleFormulaLaws
{
    private const string Definition = "its definition";
    private const string KingmaAndBa = "Kingma and Ba (2015)";

    // Gradients come in units from 2^−40 to 2^40, where a hidden threshold would show.
    private static readonly Arbitrary<(GradientFeed Feed, int Power)> Scaled = GradientFeed.Any.With(Arbitraries.Counts(-40, 40));

    /// <summary>Values of β, with both ends of its range.</summary>
    public static Arbitrary<double> Memories { get; } = Arb.From(
        Gen.OneOf(Arbitraries.Reals(0, 0.99).Generator, Gen.Elements(0, 0.9, 0.999, 0.9999)),
        Arbitraries.Reals(0, 0.99).Shrinker);

    public static Law Step(Func<IObservable<Gradient>, Gain, IObservable<Iterate>> rule, int sign) => Law.Exact(
        "a step is the gain times the gradient",
        "Robbins and Monro (1951)",
        GradientFeed.Any.With(Generators.Gains()).With(Arbitraries.Counts(0, 16)),
        one =>
        {
            var ((feed, small), power) = one;
            var gain = small with { Scale = Math.ScaleB(small.Scale, power) };
            Iterate Moved(Gradient g) => g.At.Next(g.At.X + (sign * GainAt(gain, g.At) * g.Value));

            // A long estimate from signs is stored as signs, and is stepped along in that form.
            var estimates = (feed with { Dimension = 128 + feed.Dimension, Count = 2 }).Iterates().ToObservable()
                .Perturb(Perturbation.Bernoulli(feed.Seed))
                .ProbeBothSides(1)
                .Measure(x => x.Dot(x))
                .Estimate();
            foreach (var gradients in new[] { feed.Gradients().ToObservable(), estimates })
            {
                GradientFeed.AssertSame(gradients.ToList().Wait().Select(Moved), rule(gradients, gain.ToGain()));
            }
        });

    public static Law Momentum(Func<IObservable<Gradient>, IObservable<Gradient>> stage, double momentum) =>
        Law.Exact("momentum is a mean with geometric weights", KingmaAndBa, Scaled, one =>
        {
            var unit = Math.ScaleB(1, one.Power);
            var gradients = one.Feed.Gradients();
            var means = WeightedMeans(gradients.Select(g => g.Value), momentum);
            var actual = stage(one.Feed.Gradients(unit).ToObservable()).Select(g => g with { Value = g.Value / unit });
            GradientFeed.AssertSame(gradients.Zip(means, (g, mean) => g with { Value = mean }), actual);
        });

    public static Law Adam(Func<IObservable<Gradient>, IObservable<Gradient>> stage, double momentum, double memory) =>
        Law.Exact("Adam is the mean over the root mean square", KingmaAndBa, Scaled, one =>
        {
            var gradients = one.Feed.Gradients();
            var means = WeightedMeans(gradients.Select(g => g.Value), momentum);
            var squares = WeightedMeans(gradients.Select(g => g.Value.Map(slope => slope * slope)), memory);
            var ratios = means.Zip(squares, (mean, square) => mean.Map(square, (m, v) => v > 0 ? m / Math.Sqrt(v) : 0));
            var actual = stage(one.Feed.Gradients(Math.ScaleB(1, one.Power)).ToObservable());
            GradientFeed.AssertSame(gradients.Zip(ratios, (g, ratio) => g with { Value = ratio }), actual);
        });

    public static Law Clip(Func<IObservable<Gradient>, Gain, double, IObservable<Gradient>> clip) => Law.Exact(
        "only a step that is too long is clipped, and to the limit",
        Definition,
        Scaled.With(Generators.Gains()).With(Arbitraries.Reals(0.25, 8)),
        one =>
        {
            var (((feed, power), gain), share) = one;
            var unit = Math.ScaleB(1, power);
            var gradients = feed.Gradients();
            var longest = share * GainAt(gain, gradients[0].At);
            double Length(Gradient g) => GainAt(gain, g.At) * g.Value.Norm();
            Gradient Clipped(Gradient g) => g with { Value = g.Value / Math.Max(1, Length(g) / longest) };
            var actual = clip(feed.Gradients(unit).ToObservable(), gain.ToGain(), unit * longest);
            GradientFeed.AssertSame(gradients.Select(Clipped), actual.Select(g => g with { Value = g.Value / unit }));
        });

    /// <summary>The gain of the update that leaves an iterate.</summary>
    public static double GainAt(PowerLaw gain, Iterate from) => gain.Scale / Math.Pow(from.Step + 1 + gain.Offset, gain.Exponent);

    // As the paper has it: m ← βm + (1 − β)·value, and then m/(1 − βⁿ).
    private static IEnumerable<Vec> WeightedMeans(IEnumerable<Vec> values, double beta)
    {
        Vec? biased = null;
        foreach (var (n, value) in values.Index())
        {
            biased = (beta * (biased ?? (0 * value))) + ((1 - beta) * value);
            yield return biased.Value / (1 - Math.Pow(beta, n + 1));
        }
    }
}
