using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Agents that pool quadratic models, and their stages, with their laws.</summary>
internal static class NewtonSubjects
{
    private const string Definition = "its definition";

    public static IEnumerable<Subject> All()
    {
        static IObservable<Iterate> Alone(Oracle oracle, Vec start, Seed _) =>
            Loop.From(start, iterates => iterates.FitQuadratic(oracle).StepToMinimum());

        var bowl = Oracle.From(x => x.Dot(x)).WithNoise(Noise.Normal(0.1), 1);
        return
        [
            new("Newton",
                [
                    NetworkLaws.OrderIsIrrelevant((_, start, _) => Methods.Newton(bowl, start)),
                    NetworkLaws.AgreesOnMinimumOfSum((f, start) => Methods.Newton(f, start), ticks: 600, tolerance: 1e-4),
                ],
                "Methods.Newton"),
            new("FitQuadratic", [Fits((iterates, oracle) => iterates.FitQuadratic(oracle))], "Stages.FitQuadratic"),
            new("PoolModels", [Pools(Stages.PoolModels)], "Stages.PoolModels"),
            new("StepToMinimum",
                [
                    StopsAtConstrainedMinimum(Stages.StepToMinimum),
                    CrossesSlopesThatFlatten(models => models.StepToMinimum()),
                    MethodLaws.Converges(Alone, steps: 300),
                    .. MethodLaws.FreeOfObjectiveUnits(Alone, steps: 300),
                    .. MethodLaws.FreeOfVariableUnits(Alone, steps: 300),
                ],
                "Stages.StepToMinimum"),
        ];
    }

    /// <summary>From a start of 0, and with each variable in units of its own.</summary>
    public static Law Fits(Func<IObservable<Iterate>, Oracle, IObservable<QuadraticModel>> fit) =>
        Law.Exact("one round gives a quadratic's slope everywhere", Definition, Bowl.Any, bowl =>
        {
            var units = bowl.Drawn("units").Map(power => Math.Pow(10, 3 * power));
            Vec InUnits(Vec x) => x.Map(units, (value, unit) => value * unit);
            var oracle = Oracle.From(x => bowl.Value(InUnits(x)));
            var model = fit(Observable.Return(new Iterate(bowl.Origin, 0)), oracle).Wait();
            var there = bowl.Drawn("there");
            var slope = model.SlopeAt(there.Map(units, (value, unit) => value / unit));
            AssertNear(bowl.Slope(there), slope.Map(units, (value, unit) => value / unit), 1e-2, "the slope");
        });

    /// <summary>Over one-way links on which the agents' standing differs, and which lose messages.</summary>
    public static Law Pools(Func<IObservable<QuadraticModel>, Node, IObservable<QuadraticModel>> pool) =>
        Law.Exact("the pooled model is the mean of the agents' models", "Bof and others (2019)", Bowl.Any, first =>
        {
            Bowl[] bowls = [.. Enumerable.Range(0, 3).Select(i => first with { Seed = first.Seed.For(i) })];
            var there = first.Drawn("there");
            var slopes = new Vec[bowls.Length];
            Agent Still(Bowl bowl) => new(bowl.Origin, node =>
                pool(node.Sample((own, _) => own).FitQuadratic(Oracle.From(bowl.Value)), node)
                    .Do(model => slopes[node.Index] = model.SlopeAt(there))
                    .Select(model => model.At.Next(bowl.Origin)));

            var links = Topology.Directed(bowls.Length, [new(0, 1), new(1, 2), new(2, 0), new(0, 2)]);
            new Network(bowls.Select(Still), links) { Channel = Channel.Erasure(0.3), Seed = first.Seed }.Simulate(150).Wait();
            var mean = bowls.Select(bowl => bowl.Slope(there)).Aggregate((sum, slope) => sum + slope) / bowls.Length;
            Array.ForEach(slopes, slope => AssertNear(mean, slope, 1e-5, "an agent's slope"));
        }).WithCost(5);

    /// <summary>No step down the slope stays within the bounds, as it would from the free minimiser's projection.</summary>
    public static Law StopsAtConstrainedMinimum(Func<IObservable<QuadraticModel>, Box, IObservable<Iterate>> step) =>
        Law.Exact("steps end at the least point within the bounds", "Karush (1939); Kuhn and Tucker (1951)", Bowl.Any, bowl =>
        {
            var box = new Box(Vec.Repeat(-0.5, bowl.Variables), Vec.Repeat(0.5, bowl.Variables));
            var oracle = Oracle.From(bowl.Value);
            var end = Loop.From(bowl.Origin, iterates => step(iterates.FitQuadratic(oracle), box)).Take(60).Wait().X;
            AssertNear(box.Nearest(end - bowl.Slope(end)), end, 1e-6, "the end");
        }).WithCost(2);

    /// <summary>Σ√(1 + uᵢ²), on which Newton's own step goes from u to −u³.</summary>
    public static Law CrossesSlopesThatFlatten(Func<IObservable<QuadraticModel>, IObservable<Iterate>> step) =>
        Law.Exact("steps converge where Newton's own overshoot", "Conn, Gould and Toint (2000)", Bowl.Any, bowl =>
        {
            var minimiser = 30 * bowl.Drawn("minimiser");
            var oracle = Oracle.From(x => (x - minimiser).Sum(u => double.Hypot(1, u)));
            var end = Loop.From(bowl.Origin, iterates => step(iterates.FitQuadratic(oracle))).Take(800).Wait().X;
            AssertNear(minimiser, end, 1e-5, "the end");
        }).WithCost(5);

    private static void AssertNear(Vec expected, Vec actual, double tolerance, string what) => LawAssert.That(
        actual.IsFinite && (expected - actual).IsWithin(tolerance),
        $"{what} is {actual:G6}, but should be within {tolerance} of {expected:G6}");

    /// <summary>½|u|² + 2(v·u)², where u is the offset from a minimiser.</summary>
    private sealed record Bowl(int Variables, Seed Seed)
    {
        public static Arbitrary<Bowl> Any { get; } = Arbitraries.Counts(1, 4).With(Generators.Seeds())
            .Convert(one => new Bowl(one.Item1, one.Item2), bowl => (bowl.Variables, bowl.Seed));

        public Vec Origin => Vec.Repeat(0, Variables);

        /// <summary>Numbers from −1 to 1.</summary>
        public Vec Drawn(string purpose) => Vec.Generate(Variables, i => (2 * Seed.For(purpose).Uniform(i)) - 1);

        public double Value(Vec x) => Slope(x).Dot(x - Drawn("minimiser")) / 2;

        public Vec Slope(Vec x)
        {
            var (offset, coupling) = (x - Drawn("minimiser"), Drawn("coupling"));
            return offset.AddScaled(4 * coupling.Dot(offset), coupling);
        }

        public override string ToString() => $"{Variables} variables, seed {Seed.Value}";
    }
}
