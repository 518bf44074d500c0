namespace Spsa.Rx.Suite;

/// <summary>A problem under the conditions that people tune in.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Start">The first point.</param>
/// <param name="Parameters">The bounds and types.</param>
/// <param name="Budget">The evaluations allowed.</param>
/// <param name="Truth">What an answer is scored on.</param>
/// <param name="Measure">What the optimiser sees.</param>
internal sealed record FieldProblem(string Name, Vec Start, Parameter[] Parameters, int Budget, Func<Vec, double> Truth, Func<Vec, Random, double> Measure)
{
    /// <summary>The truth's least value.</summary>
    public double Least { get; init; }

    /// <summary>Whether a measurement draws from the optimiser's seed.</summary>
    public bool TakesSeed { get; init; }

    /// <summary>Whether the truth is the measurements' mean, so that an error bar can be checked.</summary>
    public bool Unbiased { get; init; } = true;

    public bool IsSimulation { get; init; }

    public double Gap => Truth(Start) - Least;

    public static Parameter[] Box(int d, double min = double.NegativeInfinity, double max = double.PositiveInfinity, ParameterType type = ParameterType.Real) =>
        [.. Enumerable.Range(0, d).Select(i => new Parameter($"x{i}") { Min = min, Max = max, Type = type })];

    /// <summary>A function whose least value is 0, under normal noise whose sd is a share of the first gap.</summary>
    public static FieldProblem Formula(string name, Vec start, Parameter[] parameters, int budget, double noise, Func<Vec, double> f) => noise * f(start) is var sd
        ? new(name, start, parameters, budget, f, (x, random) => f(x) + MathNet.Numerics.Distributions.Normal.Sample(random, 0, sd))
        : throw new InvalidOperationException();

    /// <summary>A simulation, whose truth is the mean of many fixed runs.</summary>
    public static FieldProblem Simulation(string name, Vec start, Parameter[] parameters, int budget, int runs, Func<Vec, Random, double> simulate)
    {
        double Truth(Vec x) => Enumerable.Range(0, runs).Average(run => simulate(x, new Seed(0).For("truth").For(run).ToRandom()));
        return new FieldProblem(name, start, parameters, budget, Truth, simulate) { TakesSeed = true, IsSimulation = true }.Minimised();
    }

    /// <summary>The same with its least value found by compass search on the truth.</summary>
    public FieldProblem Minimised()
    {
        var best = (X: Start, Value: Truth(Start));
        for (var (share, before) = (0.5, double.PositiveInfinity); share > 0.004; (share, before) = (best.Value < before - (1e-5 * Math.Abs(before)) ? share : share / 2, best.Value))
        {
            for (var k = 0; k < 2 * Start.Length; k++)
            {
                var (i, from) = (k / 2, best.X);
                var step = share * Math.Max(Math.Abs(from[i]), 0.2) is var length && Parameters[i].Type == ParameterType.Whole ? Math.Ceiling(length) : length;
                var next = Vec.Generate(from.Length, j => j == i ? Math.Clamp(from[i] + (k % 2 == 0 ? step : -step), Parameters[i].Min, Parameters[i].Max) : from[j]);
                best = Truth(next) is var value && value < best.Value ? (next, value) : best;
            }
        }

        return this with { Least = best.Value };
    }

    /// <summary>The same with other noise, made from the true value, the first gap and a generator.</summary>
    public FieldProblem With(Func<double, double, Random, double> noise, bool unbiased = true) =>
        Gap is var gap ? this with { Measure = (x, random) => noise(Truth(x), gap, random), Unbiased = unbiased } : this;
}
