using MathNet.Numerics.OdeSolvers;

namespace Spsa.Rx;

/// <summary>How closely a run followed its mean ODE over one window.</summary>
/// <param name="Time">When the window began: the sum of the gains since the first iterate.</param>
/// <param name="Distance">The largest distance of an iterate from the solution that started at the window's first.</param>
public readonly record struct OdeDistance(double Time, double Distance);

public static partial class Stages
{
    private const double LongestOdeStep = 0.05;

    /// <summary>Compares a run with ẋ = <paramref name="flow"/>(x), over one window of the ODE's time after another.</summary>
    /// <remarks>Under the Robbins–Monro conditions the distances tend to zero. The solver is MathNet's fourth-order Runge–Kutta.</remarks>
    /// <param name="iterates">Every iterate of a run.</param>
    /// <param name="flow">The mean step for a unit gain: for descent, minus the gradient.</param>
    /// <param name="gain">The run's gain, which is the time that each step takes.</param>
    /// <param name="window">The length of a window.</param>
    public static IObservable<OdeDistance> DistanceFromOde(this IObservable<Iterate> iterates, Func<Vec, Vec> flow, Gain gain, double window)
    {
        Require.NotNull(flow);
        Require.NotNull(gain);
        Require.Positive(window);
        return iterates
            .Scan((Solution: default(Vec), Elapsed: 0.0, OdeDistance: default(OdeDistance)), (past, at) =>
            {
                if (past.Solution.Length == 0)
                {
                    return (at.X, 0, default);
                }

                var (elapsed, tracking) = past.Elapsed >= window ? (0, new(past.OdeDistance.Time + past.Elapsed, 0)) : (past.Elapsed, past.OdeDistance);
                var step = gain[at.Step];
                var points = 2 + (int)Math.Min(step / LongestOdeStep, 1000);
                var solution = Vec.FromMathNet(RungeKutta.FourthOrder(past.Solution.ToMathNet(), 0, step, points, (_, x) => flow(Vec.FromMathNet(x)).ToMathNet())[^1]);
                return (elapsed + step >= window ? at.X : solution, elapsed + step, tracking with { Distance = Math.Max(tracking.Distance, (at.X - solution).Norm()) });
            })
            .Where(now => now.Elapsed >= window)
            .Select(now => now.OdeDistance);
    }
}
