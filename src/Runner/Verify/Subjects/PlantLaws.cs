using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>When Walrand's agents experiment, and what they make of it.</summary>
internal static class PlantLaws
{
    private const string Source = "Walrand (2021), 1 to 8";

    /// <summary>The chance that experiment n has begun by a step, given the earliest step that is free.</summary>
    public delegate double BegunBy(long n, long free, long step);

    public static BegunBy AtPhase(int period, int phase) => (n, _, step) => step >= (n * period) + phase ? 1 : 0;

    public static BegunBy AnywhereInWindow(int period) => (n, free, step) =>
    {
        var first = Math.Max(free, n * period);
        return Math.Clamp((step + 1.0 - first) / (((n + 1) * period) - first), 0, 1);
    };

    public static BegunBy AtRate(double rate) => (_, free, step) => step < free ? 0 : 1 - Math.Pow(1 - rate, step + 1 - free);

    /// <summary>Each experiment begins when it may, and with the chance that it should, whatever came before.</summary>
    public static IReadOnlyList<Law> Timetable(Timing timing, BegunBy chance)
    {
        void CheckSteps(Seed seed)
        {
            var free = 0L;
            foreach (var (n, step) in timing.Steps(seed).Take(300).Index())
            {
                var may = step >= free && chance(n, free, step) > 0 && chance(n, free, step - 1) < 1;
                LawAssert.That(may, $"experiment {n} begins at step {step}, and step {free} is the first that is free");
                free = step + 2;
            }
        }

        void CheckChances((int, Seed) one)
        {
            var (n, seed) = one;
            var runs = Enumerable.Range(0, 10_000).Select(k => timing.Steps(seed.For(k)).Take(n + 2).ToArray()).ToList();

            // The middle of the chances before and at its step has the mean ½, given all that came before.
            double Rank(long[] steps, int k)
            {
                var free = k == 0 ? 0 : steps[k - 1] + 2;
                return ((chance(k, free, steps[k] - 1) + chance(k, free, steps[k])) / 2) - 0.5;
            }

            double Excess(long[] steps, int wait)
            {
                var free = n == 0 ? 0 : steps[n - 1] + 2;
                return (steps[n] <= free + wait ? 1 : 0) - chance(n, free, free + wait);
            }

            LawAssert.Mean(0, runs.Select(steps => Rank(steps, n)), 1, $"the rank of experiment {n}, less ½,");
            LawAssert.Mean(0, runs.Select(steps => Rank(steps, n) * Rank(steps, n + 1)), 0.5, "its covariance with the next");
            foreach (var wait in (int[])[0, 1, 3, 7])
            {
                LawAssert.Mean(0, runs.Select(steps => Excess(steps, wait)), 2, $"the excess of waits of at most {wait}");
            }
        }

        var cases = Arbitraries.Counts(0, 6).With(Generators.Seeds());
        return
        [
            Law.Exact("an experiment begins when it may", Source, Generators.Seeds(), CheckSteps),
            Law.Sampled("experiments begin with the declared chances", Source, cases, CheckChances, means: 6).WithCost(10),
        ];
    }

    /// <summary>x ← x + a(n)·(after − before)/(cΔ), where both readings include whatever the others have set.</summary>
    public static Law Follows(Func<Oracle, Vec, Radius, Gain, Timing, Experimenter> method) =>
        Law.Exact("experimenters follow their recursion", Source, RecursionCase.Any(6, 8), one =>
        {
            Timing[] timings = [Timing.Fixed(2, 0), Timing.Fixed(3, 1), Timing.Moving(3), Timing.Random(0.5)];
            Timing TimingOf(int i) => timings[one.Below(timings.Length, "timing", i)];
            var x = Enumerable.Range(0, one.Size).Select(i => one.Start(1 + one.Below(2, "length", i), i)).ToArray();
            var agents = x.Select((start, i) => method(one.OracleOf(i), start, one.GivenRadius, one.GivenGain, TimingOf(i)));
            var plant = new Plant(agents) { Seed = one.Seed };
            var timetables = x.Select((_, i) => TimingOf(i).Steps(plant.SeedOf(i)).Take(40).ToList()).ToArray();
            Vec Nudge(int i, int n) => one.C(n) * MethodRecursions.Signs(plant.SeedOf(i), n, x[i].Length);

            var before = default(Vec);
            foreach (var (step, state) in plant.Simulate(40).ToList().Wait().Index())
            {
                // The number of the experiment that each began a step ago, or 0.
                var begun = timetables.Select(steps => steps.IndexOf(step - 1) + 1).ToArray();
                var controls = Vec.Concat([.. x.Select((own, i) => begun[i] > 0 ? own + Nudge(i, begun[i]) : own)]);
                foreach (var (i, n) in begun.Index().Where(each => each.Item > 0 && !one.Fails(each.Item)))
                {
                    var rise = RecursionCase.F(controls, i) - RecursionCase.F(before, i);
                    x[i] += Nudge(i, n).Map(run => one.A(n) * rise / run);
                }

                LawAssert.Same(Vec.Concat(x), state.X, $"the state after step {step}");
                before = controls;
            }
        }).WithCost(2);
}
