using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong stages of <c>Methods.Newton</c>, each with a part of the name of a law that must catch it.</summary>
internal static class NewtonFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("a model of minus the objective", "slope everywhere", () =>
            [NewtonSubjects.Fits((iterates, oracle) => iterates.FitQuadratic(oracle.Negated()))]),
        ("a pool that keeps its own model", "mean of the agents' models", () => [NewtonSubjects.Pools((models, _) => models)]),
        ("the free minimiser, projected", "steps end at the least point", () =>
            [NewtonSubjects.StopsAtConstrainedMinimum((models, box) => models.StepToMinimum().Project(box.Nearest))]),
        ("Newton's step with no trust region", "own overshoot", () =>
            [NewtonSubjects.CrossesSlopesThatFlatten(models => models.Select(Undamped))]),
    ];

    // The law's objective is a sum over the variables, so the diagonal is the whole Hessian.
    private static Iterate Undamped(QuadraticModel model)
    {
        var x = model.At.X;
        var slope = model.SlopeAt(x);
        var curvature = model.SlopeAt(x.Map(value => value + 1)) - slope;
        return model.At.Next(x - slope.Map(curvature, (g, h) => h > 0 ? g / h : 0));
    }
}
