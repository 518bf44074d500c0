using System.Reactive.Linq;

namespace Spsa.Rx.Suite;

/// <summary>Textbook SPSA with Spall's (1998) gains, in units of each parameter's range or start.</summary>
internal sealed class Textbook(FieldProblem problem)
{
    // The exponents of the gain and of the radius.
    private const double Alpha = 0.602;
    private const double Gamma = 0.101;

    // The estimates at the start from which the gain is set.
    private const int Calibrations = 10;

    private readonly Vec units = Vec.Generate(problem.Start.Length, i => UnitOf(problem.Parameters[i], problem.Start[i]));

    /// <summary>u ← u − aₙg, with cₙ = radius/n^γ and aₙ = (firstStep/|g|)·((1 + A)/(n + A))^α.</summary>
    /// <remarks>A is a tenth of the steps, and |g| is the mean size of an estimate's coordinate at the start.</remarks>
    public Vec Run(Func<Vec, Seed, double> f, int seed, double radius, double firstStep)
    {
        IObservable<Gradient> Estimates(IObservable<Iterate> iterates, Seed draws) => iterates
            .Perturb(Perturbation.Bernoulli(draws))
            .ProbeBothSides(Gain.Power(radius, Gamma))
            .Measure(Oracle.From((u, shared) => f(Decode(u), shared), draws))
            .Estimate()
            .SkipFailures();

        var first = Encode(problem.Start);
        var atStart = Observable.Range(0, Calibrations).Select(n => new Iterate(first, n));
        var slope = Estimates(atStart, new Seed((ulong)seed).For("calibration")).Average(g => Math.Abs(g.Value[0])).Wait();

        var steps = (problem.Budget / 2) - Calibrations;
        var offset = steps / 10;
        var scale = firstStep * Math.Pow(1 + offset, Alpha) / (slope > 0 ? slope : 1);
        var gain = Gain.Power(scale, Alpha, offset);

        var min = Encode([.. problem.Parameters.Select(parameter => parameter.Min)]);
        var max = Encode([.. problem.Parameters.Select(parameter => parameter.Max)]);
        var box = new Box(min, max);
        var run = Loop.From(first, iterates => Estimates(iterates, seed).Descend(gain).Project(box.Nearest));
        return Decode(run.Take(steps).Wait().X);
    }

    private static double Straight(Parameter parameter, double x) => parameter.Type == ParameterType.Log ? Math.Log(x) : x;

    private static double UnitOf(Parameter parameter, double start)
    {
        var range = Straight(parameter, parameter.Max) - Straight(parameter, parameter.Min);
        var fromStart = start == 0 ? 1 : 3 * Math.Abs(start);
        return double.IsFinite(range) ? range : fromStart;
    }

    private Vec Encode(Vec x) => Vec.Generate(x.Length, i => Straight(problem.Parameters[i], x[i]) / units[i]);

    private Vec Decode(Vec u) => Vec.Generate(u.Length, i =>
    {
        var parameter = problem.Parameters[i];
        var straight = u[i] * units[i];
        var x = parameter.Type switch
        {
            ParameterType.Log => Math.Exp(straight),
            ParameterType.Whole => Math.Round(straight),
            _ => straight,
        };
        return Math.Clamp(x, parameter.Min, parameter.Max);
    });
}
