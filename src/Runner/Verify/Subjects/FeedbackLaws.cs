using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of the loop, and of the tuner's stages that feed what is learnt back to what is asked.</summary>
internal static class FeedbackLaws
{
    private const string Definition = "its definition";

    public delegate IObservable<Iterate> Looping(Vec start, Func<IObservable<Iterate>, IObservable<Iterate>> step);

    public delegate IObservable<Iterate> Probing(
        IObservable<Direction> directions, Func<IObservable<Probe>, IObservable<LocalModel>> model, double radius);

    public delegate IObservable<Tuner> Tuning(
        IObservable<Tuner> tuners, Func<IObservable<Probe>, IObservable<Measurement>> measure);

    public static Law Iteration(Looping loop) =>
        Law.Exact("a loop feeds each iterate back, until its stages end", Definition, GradientFeed.Any, feed =>
        {
            Iterate Next(Iterate at) => at.Next(feed.Numbers("move", at.Step, most: 3) - at.X);
            var start = feed.Numbers("start", 0, most: 9);
            List<Iterate> expected = [Next(new(start, 0))];
            while (expected.Count < feed.Count)
            {
                expected.Add(Next(expected[^1]));
            }

            // Each subscription starts afresh.
            var run = loop(start, iterates => iterates.Take(feed.Count).Select(Next)).Take(feed.Count + 1);
            GradientFeed.AssertSame(expected, run);
            GradientFeed.AssertSame(expected, run);
        });

    public static Law Probes(Probing probe) =>
        Law.Exact("each probe has the place and the radius that the last model chose", Definition, GradientFeed.Any, feed =>
        {
            Vec PointAt(long step) => feed.Numbers("point", step, most: 9);
            double RadiusAt(long step) => Math.Pow(10, (3 * feed.Seed.Uniform(step)) - 2);
            var source = Perturbation.Orthogonal(feed.Seed);
            var step = 0;
            LocalModel Model(Measurement measured)
            {
                var reach = RadiusAt(step) * source.Draw(step + 1, feed.Dimension);
                LawAssert.Same(PointAt(step) + reach, measured.Probe[0].X, $"the first side at step {step}");
                LawAssert.Same(PointAt(step) - reach, measured.Probe[1].X, $"the second side at step {step}");
                LawAssert.That(measured.Probe[0].Group == measured.Probe[1].Group, $"a pair does not share its seed");
                step++;
                return new(measured) { Next = PointAt(step), Radius = RadiusAt(step) };
            }

            IObservable<Iterate> Update(IObservable<Iterate> iterates) =>
                probe(iterates.Perturb(source), probes => probes.Measure(x => x.Sum()).Select(Model), RadiusAt(0));
            var expected = Enumerable.Range(1, feed.Count).Select(n => new Iterate(PointAt(n), n));
            GradientFeed.AssertSame(expected, Loop.From(PointAt(0), Update).Take(feed.Count));
        }).WithCost(2);

    public static Law Rounds(Tuning tune) => Law.Exact(
        "a tuner counts its rounds, finds the optimum and then stops",
        "Conn, Scheinberg and Vicente (2009)",
        ConvexProblem.Unbounded(1, 6),
        problem =>
        {
            const int Most = 3000;
            var first = new Tuner(problem.Start, problem.Seed);
            var rounds = Loop.From(first, tuners => tune(tuners, probes => probes.Measure(problem.Value)));
            var run = rounds.Take(Most).ToList().Wait();
            LawAssert.That(run.Index().All(one => one.Item.At.Step == one.Index + 1), $"it miscounts its rounds");
            problem.AssertSolved(run[^1].At.X, ConvexProblem.WithoutNoise);
            var stopped = run.Count(tuner => tuner.Stop != StopReason.None);
            LawAssert.That(stopped == 1, $"of {run.Count} tuners {stopped} would stop, but only the last should");
        }).WithCost(10);
}
