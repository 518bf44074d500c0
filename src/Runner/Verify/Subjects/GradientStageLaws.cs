using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>The laws of the stages that give, gather, mend or narrow gradients.</summary>
internal static class GradientStageLaws
{
    public static Law Average(Func<IObservable<Gradient>, int, IObservable<Gradient>> average) =>
        Law.Exact("a full batch gives its mean, and the rest zero", ProbeRun.Definition, ProbeRun.Cases(), one =>
        {
            var count = one.Batch * (one.Dimension < 4 ? one.Steps : 1);
            var run = one with { Steps = (3 * count) + 1 };
            var failing = run.Choice("failing", 2 * run.Steps);
            var gradients = run.Iterates.Select((at, k) => new Gradient(at, (k == failing ? double.NaN : 1) * at.X)).ToList();
            foreach (var (k, g) in average(gradients.ToObservable(), count).OneForEach(run).Index())
            {
                var batch = (k + 1) % count == 0 ? gradients[(k + 1 - count)..(k + 1)] : [];
                var sum = batch.Aggregate(Vec.Repeat(0, run.Dimension), (total, each) => total + each.Value);
                SameIterate(gradients[k].At, g.At);
                SameOrFailed(sum / count, g.Value, $"in batches of {count}, gradient {k + 1}");
            }
        });

    /// <summary>The law of a stage that skips at most so many failures in a row, or any number if it is given null.</summary>
    public static Law Skip(Func<IObservable<Gradient>, int?, IObservable<Gradient>> skip) =>
        Law.Exact("a failure is counted and skipped, up to the limit", ProbeRun.Definition, ProbeRun.Cases(mostSteps: 40), run =>
        {
            int? limit = run.Choice("limited", 3) == 0 ? null : 1 + run.Choice("limit", run.Batch * run.Batch);
            int[] counts = [0, 1, (limit ?? 9) - 1, limit ?? 1000, (limit ?? 9) + 1, int.MaxValue - 1, int.MaxValue];
            Gradient Counted(Gradient g)
            {
                int Count(string purpose) => counts[run.Choice(purpose, counts.Length, g.At.Step)];
                var counted = g with { At = g.At with { Failed = Count("failed"), FailedInARow = Count("in a row") } };
                var spoilt = run.Choice("spoilt", 5 * run.Dimension, g.At.Step);
                var inOneCoordinate = spoilt < run.Dimension;
                return inOneCoordinate
                    ? counted with { Value = Vec.Generate(run.Dimension, i => i == spoilt ? double.NaN : g.Value[i]) }
                    : counted;
            }

            static int OneMore(int count) => (int)Math.Min(count + 1L, int.MaxValue);
            var gradients = Estimates(run).ConvertAll(Counted);
            foreach (var (given, g) in gradients.Zip(skip(gradients.ToObservable(), limit).OneForEach(run)))
            {
                var (at, failed) = (given.At, !given.Value.IsFinite);
                var afterFailure = at with { Failed = OneMore(at.Failed), FailedInARow = OneMore(at.FailedInARow) };
                var skipped = failed && (limit is null || at.FailedInARow < limit);
                SameIterate(failed ? afterFailure : at with { FailedInARow = 0 }, g.At);
                SameOrFailed(skipped ? Vec.Repeat(0, run.Dimension) : given.Value, g.Value, $"gradient {at.Step + 1}");
            }
        });

    public static Law Observe(Func<IObservable<Iterate>, Func<Vec, Seed, Vec>, Seed, IObservable<Gradient>> observe) =>
        Law.Exact("a field is read at the iterate, on a new seed each step", "Robbins and Monro (1951)", ProbeRun.Cases(), run =>
        {
            static Vec Field(Vec x, Seed seed) => x.Map(v => (v * v * v) + seed.Uniform(0));
            List<Seed> SeedsOf(ProbeRun part, Seed root)
            {
                List<Seed> seeds = [];
                Vec Recorded(Vec x, Seed seed)
                {
                    seeds.Add(seed);
                    return Field(x, seed);
                }

                var gradients = observe(part.Iterates.ToObservable(), Recorded, root).OneForEach(part);
                LawAssert.That(seeds.Count == part.Steps, $"{part.Steps} steps read the field {seeds.Count} times");
                foreach (var (at, g, seed) in part.Iterates.Zip(gradients, seeds))
                {
                    SameIterate(at, g.At);
                    LawAssert.Same(Field(at.X, seed), g.Value, $"gradient {at.Step + 1}");
                }

                return seeds;
            }

            var own = SeedsOf(run, run.Seed);
            var distinct = own.Union(SeedsOf(run, run.Seed.For(1))).Count();
            LawAssert.That(distinct == 2 * run.Steps, $"two steps, or two runs, have one seed");
            var resumed = SeedsOf(run with { FirstStep = run.FirstStep + 1 }, run.Seed);
            LawAssert.That(resumed[0] == own[1], $"a run that resumes has other seeds");
        });

    public static Law Only(
        Func<IObservable<Gradient>, Block, IObservable<Gradient>> ofGradients,
        Func<IObservable<Iterate>, Block, IObservable<Iterate>> ofIterates) =>
        Law.Exact("a block keeps its own coordinates", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            var start = run.Choice("start", run.Dimension);
            var block = new Block(start, 1 + run.Choice("length", run.Dimension - start));
            Vec Own(Vec x) => Vec.Generate(block.Length, i => x[start + i]);
            var gradients = Estimates(run).ConvertAll(g => g with { At = g.At with { FailedInARow = run.Batch } });
            var narrowed = ofGradients(gradients.ToObservable(), block).OneForEach(run);
            var iterates = ofIterates(gradients.Select(g => g.At).ToObservable(), block).OneForEach(run);
            foreach (var (whole, g, at) in gradients.Zip(narrowed, iterates))
            {
                SameIterate(whole.At with { X = Own(whole.At.X) }, g.At);
                SameIterate(whole.At with { X = Own(whole.At.X) }, at);
                SameOrFailed(Own(whole.Value), g.Value, $"in {block}, the gradient");
            }
        });

    // Some have failed, and long ones may be held as signs.
    private static List<Gradient> Estimates(ProbeRun run) => run.Measured(run.Probes).ToObservable().Estimate().OneForEach(run);
}
