using FsCheck;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of the stages that refuse, block, bound or end a run's steps.</summary>
internal static class StepGuardLaws
{
    private const string Definition = "its definition";

    private static readonly Arbitrary<(GradientFeed Feed, double Chance)> Refusals =
        GradientFeed.Any.With(Arbitraries.Probabilities());

    private static readonly double[] Failures = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    public static Law RefusedGradients(Func<IObservable<Gradient>, Func<Gradient, bool>, IObservable<Gradient>> refuse) =>
        Law.Exact("a refused gradient is zero, and the others pass", Definition, Refusals, one =>
        {
            // What is refused may be a failure.
            var (feed, chance) = one;
            bool Refused(Gradient g) => feed.Seed.Uniform(g.At.Step) < chance;
            var gradients = feed.Gradients();
            var given = gradients.Select(g => Refused(g) && g.At.Step % 2 == 0 ? g with { Value = double.NaN * g.Value } : g);
            var expected = gradients.Select(g => Refused(g) ? g with { Value = Vec.Repeat(0, feed.Dimension) } : g);
            GradientFeed.AssertSame(expected, refuse(given.ToObservable(), Refused));
        });

    public static Law RefusedIterates(Func<IObservable<Iterate>, Vec, Func<Iterate, bool>, IObservable<Iterate>> refuse) =>
        Law.Exact("a refused iterate stays at the last one accepted", Definition, Refusals, one =>
        {
            var (feed, chance) = one;
            bool Refused(Iterate at) => feed.Seed.Uniform(at.Step) < chance;
            var (start, iterates) = (feed.Numbers("start", 0, most: 9), feed.Iterates());
            Vec Accepted(int n) => iterates.Take(n + 1).LastOrDefault(at => !Refused(at), new(start, 0)).X;
            var expected = iterates.Select((at, n) => at with { X = Accepted(n) });
            GradientFeed.AssertSame(expected, refuse(iterates.ToObservable(), start, Refused));
        });

    public static IReadOnlyList<Law> Blocking(
        Func<IObservable<Iterate>, Oracle, Vec, IObservable<Iterate>> block, double tolerance) =>
    [
        Law.Exact("a step that fails or rises too far is blocked", "Spall (2000)", Refusals, one =>
        {
            // The values are whole, so that some rise by just the tolerance.
            var (feed, chance) = one;
            var start = Vec.Repeat(0.5, feed.Dimension);
            var calls = 0;
            double Value(Vec x)
            {
                var place = (int)Math.Abs(x.Sum());
                var fails = feed.Seed.Uniform(place) < chance / 2;
                return fails ? Failures[place % Failures.Length] : Math.Floor(x[0] / 2);
            }

            var kept = start;
            var expected = new List<Iterate>();
            foreach (var at in feed.Iterates())
            {
                var (last, next) = (Value(kept), Value(at.X));
                var isLowEnough = !double.IsFinite(last) || next - last <= tolerance;
                kept = double.IsFinite(next) && isLowEnough ? at.X : kept;
                expected.Add(at with { X = kept });
            }

            var counting = Oracle.From(x =>
            {
                calls++;
                return Value(x);
            });
            GradientFeed.AssertSame(expected, block(feed.Iterates().ToObservable(), counting, start));
            LawAssert.That(calls == feed.Count + 1, $"for {feed.Count} steps and the start it made {calls} evaluations");
        }),
        Law.Exact("blocking measures with noise of its own", "Spall (2000)", GradientFeed.Any, feed =>
        {
            var oracle = new TrialRecorder();
            block(feed.Iterates().ToObservable(), oracle, feed.Numbers("start", 0, most: 9)).Wait();
            var steps = feed.Iterates().Select(at => at.Step).Prepend(0);
            LawAssert.That(oracle.Trials.Select(trial => trial.Step).SequenceEqual(steps), $"its trials have other steps");
            LawAssert.That(oracle.Trials.All(trial => trial is { Index: < 0, Group: < 0 }), $"it shares a probe's numbers");
        }),
    ];

    public static Law Divergence(Func<IObservable<Iterate>, IObservable<Iterate>> until, double limit) =>
        Law.Exact("a run ends with its first iterate beyond the limit", Definition, Refusals, one =>
        {
            // The points reach the limit itself. Now and then one coordinate is just beyond it, or is no number.
            var (feed, chance) = one;
            double[] beyond = [Math.BitIncrement(limit), Math.BitDecrement(-limit), .. Failures];
            bool Diverges(Iterate at) => feed.Seed.Uniform(at.Step) < chance * chance;
            Iterate Placed(Iterate at)
            {
                var wild = Diverges(at) ? (int)(feed.Dimension * feed.Seed.For("wild").Uniform(at.Step)) : -1;
                var value = beyond[(int)(beyond.Length * feed.Seed.For("value").Uniform(at.Step))];
                return at with { X = Vec.Generate(feed.Dimension, i => i == wild ? value : at.X[i] / 9 * limit) };
            }

            var iterates = feed.Iterates().ConvertAll(Placed);
            var sound = iterates.TakeWhile(at => !Diverges(at)).Count();
            GradientFeed.AssertSame(iterates.Take(sound + 1), until(iterates.ToObservable()));
        });

    public static Law Clamping(Func<IObservable<Iterate>, Box, IObservable<Iterate>> project) =>
        Law.Exact("a box holds each coordinate between its own bounds", Definition, GradientFeed.Any, feed =>
        {
            // Some bounds are infinite, and some coordinates are fixed.
            var (corner, widths) = (feed.Numbers("corner", 0, most: 6), feed.Numbers("widths", 0, most: 4));
            var min = corner.Map(widths, (low, width) => width == -4 ? double.NegativeInfinity : low - 0.5);
            var max = corner.Map(widths, (low, width) => width == 4 ? double.PositiveInfinity : low - 0.5 + Math.Abs(width));
            Iterate Clamped(Iterate at) => at with { X = Vec.Generate(feed.Dimension, i => Math.Clamp(at.X[i], min[i], max[i])) };
            GradientFeed.AssertSame(feed.Iterates().Select(Clamped), project(feed.Iterates().ToObservable(), new(min, max)));
        });

    public static Law Containment(Func<IObservable<Probe>, Box, IObservable<Probe>> keepInside) =>
        Law.Exact("no rounding takes a probe beyond its box", Definition, GradientFeed.Any, feed =>
        {
            // A probe about a corner slides inwards by its reach, and one side comes back by as much.
            var min = feed.Numbers("corner", 0, most: 9) / 7;
            var box = new Box(min, min.Map(low => low + Math.PI));
            var corners = Observable.Range(0, 2).Select(n => new Iterate(n == 0 ? box.Min : box.Max, feed.FirstStep + n));
            var probes = corners.Perturb(Perturbation.Bernoulli(feed.Seed)).ProbeBothSides(3);
            foreach (var probe in keepInside(probes, box).ToList().Wait())
            {
                var isInside = Enumerable.Range(0, probe.Count).All(k => box.Nearest(probe[k].X) == probe[k].X);
                LawAssert.That(isInside, $"the pair {probe[0].X} and {probe[1].X} is not within {box}");
            }
        });

    private sealed class TrialRecorder : Oracle
    {
        public List<Trial> Trials { get; } = [];

        public override double Measure(in Trial trial)
        {
            Trials.Add(trial);
            return 0;
        }
    }
}
