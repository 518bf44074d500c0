using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Suite;

/// <summary>A problem under the conditions that people tune in.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Start">The first point.</param>
/// <param name="Parameters">The bounds and types.</param>
/// <param name="Budget">The evaluations allowed.</param>
/// <param name="Truth">What an answer is scored on.</param>
/// <param name="Measure">What the optimiser sees.</param>
internal sealed record FieldProblem(
    string Name, Vec Start, Parameter[] Parameters, int Budget, Func<Vec, double> Truth, Func<Vec, Random, double> Measure)
{
    // The compass search ends when its steps are this share of the parameters.
    private const double LeastShare = 0.004;

    // It halves them after a sweep that gains less than this share of the value.
    private const double LeastGain = 1e-5;

    /// <summary>The truth's least value.</summary>
    public double Least { get; init; }

    /// <summary>Whether a measurement draws from the optimiser's seed.</summary>
    public bool TakesSeed { get; init; }

    /// <summary>Whether the truth is the measurements' mean, so that an error bar can be checked.</summary>
    public bool Unbiased { get; init; } = true;

    public bool IsSimulation { get; init; }

    public double Gap => Truth(Start) - Least;

    public static Parameter[] Box(
        int d,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity,
        ParameterType type = ParameterType.Real) =>
        [.. Enumerable.Range(0, d).Select(i => new Parameter($"x{i}") { Min = min, Max = max, Type = type })];

    /// <summary>A function whose least value is 0, under normal noise whose sd is a share of the first gap.</summary>
    public static FieldProblem Formula(
        string name, Vec start, Parameter[] parameters, int budget, double noise, Func<Vec, double> f)
    {
        var sd = noise * f(start);
        return new(name, start, parameters, budget, f, (x, random) => f(x) + Normal.Sample(random, 0, sd));
    }

    /// <summary>A simulation, whose truth is the mean of many fixed runs.</summary>
    public static FieldProblem Simulation(
        string name, Vec start, Parameter[] parameters, int budget, int runs, Func<Vec, Random, double> simulate)
    {
        var seeds = new Seed(0).For("truth");
        double Truth(Vec x) => Enumerable.Range(0, runs).Average(run => simulate(x, seeds.For(run).ToRandom()));
        var problem = new FieldProblem(name, start, parameters, budget, Truth, simulate)
        {
            TakesSeed = true,
            IsSimulation = true,
        };
        return problem.Minimised();
    }

    /// <summary>The same with its least value found by compass search on the truth.</summary>
    public FieldProblem Minimised()
    {
        var best = (X: Start, Value: Truth(Start));
        var share = 0.5;
        var before = double.PositiveInfinity;
        while (share > LeastShare)
        {
            for (var k = 0; k < 2 * Start.Length; k++)
            {
                var next = Moved(best.X, coordinate: k / 2, sign: k % 2 == 0 ? 1 : -1, share);
                var value = Truth(next);
                best = value < best.Value ? (next, value) : best;
            }

            var gained = best.Value < before - (LeastGain * Math.Abs(before));
            share = gained ? share : share / 2;
            before = best.Value;
        }

        return this with { Least = best.Value };
    }

    /// <summary>The same with other noise, made from the true value, the first gap and a generator.</summary>
    public FieldProblem With(Func<double, double, Random, double> noise, bool unbiased = true)
    {
        var gap = Gap;
        return this with { Measure = (x, random) => noise(Truth(x), gap, random), Unbiased = unbiased };
    }

    // One coordinate moves by a share of its size, or of 0.2 if that is more.
    private Vec Moved(Vec from, int coordinate, int sign, double share)
    {
        var parameter = Parameters[coordinate];
        var length = share * Math.Max(Math.Abs(from[coordinate]), 0.2);
        var step = parameter.Type == ParameterType.Whole ? Math.Ceiling(length) : length;
        var moved = Math.Clamp(from[coordinate] + (sign * step), parameter.Min, parameter.Max);
        return Vec.Generate(from.Length, i => i == coordinate ? moved : from[i]);
    }
}
