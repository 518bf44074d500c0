namespace Spsa.Rx.Laws;

/// <summary>Starts the method under test, which minimises what the oracle measures.</summary>
public delegate IObservable<Iterate> MethodMaker(Oracle oracle, Vec start, Seed seed);

/// <summary>What a whole method is for. Its answer is the iterate after the given steps, or its last if it ends sooner.</summary>
/// <remarks>
/// The problems are quadratics in one to four variables, with curvatures from 1 to 3, a least value within ±1, and noise with a
/// standard deviation of up to 0.02. In each coordinate, the start is 0.5 to 1.5 from the origin and from the minimiser.
/// The tolerance is for each coordinate. No false-alarm rate is known, so choose one well above the method's scatter.
/// </remarks>
public static class MethodLaws
{
    private const string Definition = "its definition";
    private const int Cost = 10;
    private const int FirstSteps = 10;

    /// <summary>It reaches the minimiser of a convex quadratic.</summary>
    public static Law Converges(MethodMaker method, int steps = 10_000, double tolerance = 0.1)
    {
        Check(method, steps, tolerance);
        return Law.Exact("a method reaches the minimiser", "Robbins and Monro (1951)", MethodProblem.Any, one =>
        {
            var answer = Answer(method(one.Oracle, one.Start, one.Seed), steps);
            MethodProblem.AssertNear(one.Minimiser, answer, tolerance, "the answer");
        }).WithCost(Cost);
    }

    /// <summary>The objective's units (by up to 10^±12), its level (±10^6) and the variables' order do not matter.</summary>
    public static IReadOnlyList<Law> FreeOfObjectiveUnits(MethodMaker method, int steps = 2000, double tolerance = 0.1)
    {
        Check(method, steps, tolerance);
        Law Unchanged(string name, Func<MethodProblem, Change> change) => Invariance(name, change, method, steps, tolerance);
        return
        [
            Unchanged("a method's answer is free of the objective's units", OtherObjectiveUnits),
            Unchanged("a method's answer is free of the objective's level", OtherLevel),
            Unchanged("a method's answer follows the variables' order", OtherOrder),
        ];
    }

    /// <summary>Each variable's units (by up to 10^±3) and origin (by up to 1,000) change the answer only by as much.</summary>
    public static IReadOnlyList<Law> FreeOfVariableUnits(MethodMaker method, int steps = 2000, double tolerance = 0.1)
    {
        Check(method, steps, tolerance);
        Law Unchanged(string name, Func<MethodProblem, Change> change) => Invariance(name, change, method, steps, tolerance);
        return
        [
            Unchanged("a method's answer follows each variable's units", OtherVariableUnits),
            Unchanged("a method's answer follows the variables' origin", OtherOrigin),
        ];
    }

    internal static void Check(Delegate method, int steps, double tolerance)
    {
        ArgumentNullException.ThrowIfNull(method);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        ArgumentOutOfRangeException.ThrowIfLessThan(tolerance, double.Epsilon);
    }

    private static Law Invariance(
        string name, Func<MethodProblem, Change> draw, MethodMaker method, int steps, double tolerance) =>
        Law.Exact(name, Definition, MethodProblem.Any, one =>
        {
            var change = draw(one);
            void CompareAfter(int count)
            {
                var plain = Answer(method(one.Oracle, one.Start, one.Seed), count);
                var changed = Answer(method(new ChangedOracle(one.Oracle, change), change.Forth(one.Start), one.Seed), count);
                var what = $"with {change.Name}, the answer after {count} steps, changed back,";
                MethodProblem.AssertNear(plain, change.Back(changed), tolerance, what);
            }

            if (change.KeepsThePath)
            {
                CompareAfter(Math.Min(steps, FirstSteps));
            }

            CompareAfter(steps);
        }).WithCost(Cost);

    private static Vec Answer(IObservable<Iterate> iterates, int steps) => iterates.Take(steps).LastOrDefaultAsync().Wait().X;

    // A power of four changes no rounding, even under a square root.
    private static Change OtherObjectiveUnits(MethodProblem one)
    {
        var factor = Math.Pow(4, Math.Round(Drawn(one, 1, 20)[0]));
        return new($"the objective times {Printed([factor])}") { Value = y => factor * y, KeepsThePath = true };
    }

    private static Change OtherLevel(MethodProblem one)
    {
        var level = EitherSignUpTo(one, decades: 6)[0];
        return new($"the objective plus {Printed([level])}") { Value = y => y + level };
    }

    private static Change OtherOrder(MethodProblem one)
    {
        var d = one.Variables;
        var shuffled = Enumerable.Range(0, d).OrderBy(i => one.Seed.For("order").Bits(i)).ToArray();
        int[] order = shuffled.SequenceEqual(shuffled.Order()) ? [.. shuffled.OrderDescending()] : shuffled;
        var places = Enumerable.Range(0, d).OrderBy(i => order[i]).ToArray();
        return new($"the variables in the order {string.Join(", ", order)}")
        {
            Forth = x => Vec.Generate(d, i => x[order[i]]),
            Back = x => Vec.Generate(d, i => x[places[i]]),
        };
    }

    private static Change OtherVariableUnits(MethodProblem one)
    {
        var factors = Drawn(one, 0, 10).Map(power => Math.Pow(2, Math.Round(power)));
        return new($"the variables times {Printed(factors)}")
        {
            Forth = x => x.Map(factors, (value, factor) => value * factor),
            Back = x => x.Map(factors, (value, factor) => value / factor),
        };
    }

    // One time in four, the start is the new origin.
    private static Change OtherOrigin(MethodProblem one)
    {
        var shift = one.Seed.For("origin").Uniform(0) < 0.25 ? -one.Start : EitherSignUpTo(one, decades: 3);
        return new($"the variables plus {Printed(shift)}") { Forth = x => x + shift, Back = x => x - shift };
    }

    private static Vec EitherSignUpTo(MethodProblem one, int decades) =>
        Drawn(one, 0, decades).Map(power => Math.CopySign(Math.Pow(10, Math.Abs(power)), power));

    private static Vec Drawn(MethodProblem one, double least, double most) =>
        MethodProblem.EitherSign(one.Variables, least, most, one.Seed.For("change"));

    private static string Printed(Vec numbers) => FormattableString.Invariant($"{numbers:G4}");

    /// <summary>The same problem in other terms.</summary>
    private sealed record Change(string Name)
    {
        public Func<double, double> Value { get; init; } = y => y;

        public Func<Vec, Vec> Forth { get; init; } = x => x;

        public Func<Vec, Vec> Back { get; init; } = x => x;

        /// <summary>Whether the first steps must agree too, and not only the answers.</summary>
        public bool KeepsThePath { get; init; }
    }

    private sealed class ChangedOracle(Oracle plain, Change change) : Oracle
    {
        public override double Measure(in Trial trial) => change.Value(plain.Measure(trial with { X = change.Back(trial.X) }));
    }
}
