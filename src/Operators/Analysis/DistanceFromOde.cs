using MathNet.Numerics.OdeSolvers;

namespace Spsa.Rx;

/// <summary>How closely a run followed its mean ODE over one window.</summary>
/// <param name="Time">When the window began: the sum of the gains since the first iterate.</param>
/// <param name="Distance">The largest distance of an iterate from the solution that started at the window's first.</param>
public readonly record struct OdeDistance(double Time, double Distance);

public static partial class Stages
{
    /// <summary>Compares a run with ẋ = <paramref name="flow"/>(x), over one window of the ODE's time after another.</summary>
    /// <remarks>Under the Robbins–Monro conditions the distances tend to zero. The solver is fourth-order Runge–Kutta.</remarks>
    /// <param name="iterates">Every iterate of a run.</param>
    /// <param name="flow">The mean step for a unit gain: for descent, minus the gradient.</param>
    /// <param name="gain">The run's gain, which is the time that each step takes.</param>
    /// <param name="window">The length of a window.</param>
    public static IObservable<OdeDistance> DistanceFromOde(
        this IObservable<Iterate> iterates, Func<Vec, Vec> flow, Gain gain, double window)
    {
        Require.NotNull(flow);
        Require.NotNull(gain);
        Require.Positive(window);
        return iterates
            .Scan(new OdeWindow(flow, gain, window), (state, at) => state.After(at))
            .Where(state => state.IsOver)
            .Select(state => new OdeDistance(state.Began, state.Distance));
    }

    /// <summary>One window: t ← t + a(n), z ← the solution a(n) later, and distance ← max(distance, ‖x − z‖).</summary>
    private sealed record OdeWindow(Func<Vec, Vec> Flow, Gain Gain, double Length)
    {
        private const double LongestSolverStep = 0.05;
        private const int MostSolverSteps = 1000;

        public double Began { get; private init; }

        public double Distance { get; private init; }

        public bool IsOver => Elapsed >= Length;

        private double Elapsed { get; init; }

        private Vec Solution { get; init; }

        public OdeWindow After(Iterate at)
        {
            if (Solution.Length == 0)
            {
                return this with { Solution = at.X };
            }

            var open = IsOver ? this with { Began = Began + Elapsed, Elapsed = 0, Distance = 0 } : this;
            var time = Gain[at.Step];
            var solution = SolutionAfter(time);
            var distance = Math.Max(open.Distance, (at.X - solution).Norm());
            var next = open with { Elapsed = open.Elapsed + time, Distance = distance };
            return next with { Solution = next.IsOver ? at.X : solution };
        }

        private Vec SolutionAfter(double time)
        {
            var points = 2 + (int)Math.Min(time / LongestSolverStep, MostSolverSteps);
            var path = RungeKutta.FourthOrder(
                Solution.ToMathNet(), 0, time, points, (_, x) => Flow(Vec.FromMathNet(x)).ToMathNet());
            return Vec.FromMathNet(path[^1]);
        }
    }
}
