using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of a controller of a live system.</summary>
internal static class OnlineLaws
{
    private const string Definition = "its definition";

    public delegate IObservable<Iterate> Controller(
        Goal goal, Func<Vec, IObservable<double>> readings, Vec start, OnlineOptions options);

    public static IEnumerable<Subject> Subjects() =>
    [
        new(
            "Online",
            Of(Optimize.Online),
            "Optimize.Online",
            "Stages.ProbeWithinReach",
            "Stages.AsApplied",
            "Stages.FollowOptimum",
            "Stages.BackAwayFromFailures"),
        new("CancelLevel", [CancelsLevel(measured => measured.CancelLevel())], "Stages.CancelLevel"),
    ];

    public static IReadOnlyList<Law> Of(Controller online) =>
    [
        Law.Exact("the reach and the bounds always hold", Definition, Generators.Vectors().With(Generators.Seeds()), one =>
        {
            // The readings are anything at all: wild, failed, or of a slope that leads out of the bounds.
            var (start, seed) = one;
            var options = Limits(start, seed);
            var (setting, count) = (start, 0);
            IObservable<double> Read(Vec x)
            {
                AssertAllowed(x, setting, options, "a probe");
                var draw = seed.For("reading").Uniform(count++);
                return draw < 0.1 ? Observable.Empty<double>() : Observable.Return(x.Sum() + Math.Pow(0.05 / (1 - draw), 9));
            }

            online(Goal.Minimize, Read, start, options).Take(60).Do(at =>
            {
                AssertAllowed(at.X, setting, options, "a move");
                setting = at.X;
            }).Wait();
        }).WithCost(4),
        Law.Exact("a controller follows a jump, either way up", Definition, Generators.Vectors().With(Generators.Seeds()), one =>
        {
            var (jump, seed) = (one.Item1 / 3, one.Item2);
            var (goal, sign) = seed.Uniform(0) < 0.5 ? (Goal.Minimize, 1) : (Goal.Maximize, -1);
            var count = 0;
            IObservable<double> Read(Vec x)
            {
                var off = ++count < 500 ? x : x - jump;
                return Observable.Return((sign * off.Dot(off)) + (0.01 * seed.Uniform(count)));
            }

            var options = new OnlineOptions { Reach = Vec.Repeat(0.5, jump.Length), Seed = seed };
            var end = online(goal, Read, 0 * jump, options).Take(400).Wait().X;
            LawAssert.That((end - jump).IsWithin(0.1), $"1,500 readings after the optimum went to {jump}, it is at {end}");
        }).WithCost(10),
        Law.Exact("a controller keeps away from settings that fail", Definition, Generators.Seeds(), seed =>
        {
            // The slope leads into a region that fails, from 1 on.
            var failed = new List<bool>();
            IObservable<double> Read(Vec x)
            {
                failed.Add(x[0] > 1);
                return failed[^1] ? Observable.Empty<double>() : Observable.Return(-x[0] + (0.01 * seed.Uniform(failed.Count)));
            }

            var end = online(Goal.Minimize, Read, [0], new() { Reach = [0.3], Seed = seed }).Take(400).Wait().X[0];
            var share = failed.Average(fails => fails ? 1 : 0);
            LawAssert.That(share < 0.05 && end > 0.7, $"{share:P0} of its readings failed, and it ended at {end:G3}");
        }).WithCost(10),
    ];

    public static Law CancelsLevel(Func<IObservable<Measurement>, IObservable<OnlineModel>> cancel) => Law.Exact(
        "a constant or a steady ramp does not bias the slope",
        Definition,
        Generators.Quadratics().With(Arbitraries.Counts(-99, 99).With(Generators.Seeds())),
        one =>
        {
            var (f, (ramp, seed)) = one;
            var (count, models) = (0, new List<OnlineModel>());
            Observable.Return(new Iterate(f.At, 0))
                .Perturb(Perturbation.Orthogonal(seed))
                .ProbeWithinReach(new() { Reach = Vec.Repeat(1, f.At.Length) }, probes =>
                    cancel(probes.Measure(x => f.Value(x) + 1000 + (ramp * count++))).Do(models.Add))
                .Wait();
            var (model, v) = (models[0], models[0].Measured.Probe[0].X - f.At);
            var rise = f.Value(f.At + v) - f.Value(f.At) - f.Gradient.Dot(v);
            LawAssert.Same([f.Gradient.Dot(v), rise, 0], [model.Slope, model.Rise, model.Noise], "[slope, rise, noise]");
        });

    // In turn: a real setting between close bounds, a whole one, one in quarters, and a free one.
    private static OnlineOptions Limits(Vec start, Seed seed)
    {
        Parameter Of(double x, int i) => (i % 4) switch
        {
            0 => new($"x{i}") { Min = x - seed.Uniform(i), Max = x + 2 },
            1 => new($"x{i}") { Min = x - 4, Max = x, Type = ParameterType.Whole },
            2 => new($"x{i}") { MultipleOf = 0.25 },
            _ => new($"x{i}"),
        };

        var reach = Vec.Generate(start.Length, i => (i % 4 == 1 ? 1 : 0.25) + (2 * seed.For("reach").Uniform(i)));
        return new() { Reach = reach, Parameters = [.. start.Select(Of)], Seed = seed };
    }

    private static void AssertAllowed(Vec x, Vec setting, OnlineOptions options, string what)
    {
        bool IsAllowed(int i) => Math.Abs(x[i] - setting[i]) <= options.Reach[i] && options.Parameters[i].Nearest(x[i]) == x[i];
        var allowed = Enumerable.Range(0, x.Length).All(IsAllowed);
        LawAssert.That(allowed, $"{what} went from {setting} to {x}, beyond the bounds, the steps or the reach {options.Reach}");
    }
}
