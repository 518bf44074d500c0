using MathNet.Numerics.LinearAlgebra;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>How a second-order estimate uses the curvature that it sees, and none that it does not.</summary>
internal static class NewtonStepLaws
{
    private const string Source = "Spall (2000)";

    // The spacing of the numbers just above 1.
    private const double Epsilon = 1.0 / (1L << 52);

    public delegate IObservable<Gradient> Stage(IObservable<Measurement> measurements, Oracle oracle, Perturbation source);

    public static IEnumerable<Law> Of(Stage newton) =>
    [
        Law.Exact("a Newton step inverts the damped mean Hessian", Source, ProbeRun.Cases(12, mostSteps: 60), run =>
            Recursion(newton, run with { Batch = 1 })),
        Law.Exact("rounding is not taken for curvature", ProbeRun.Definition, ProbeRun.Cases(12, mostSteps: 30), run =>
            Plane(newton, run with { Batch = 1 })),
        Law.Exact("a faint curvature counts, and one that overflows does not", ProbeRun.Definition, ProbeRun.Cases(12), run =>
            FaintBowl(newton, run)),
    ];

    // The values are arbitrary, in any units, and some of each kind fail.
    private static void Recursion(Stage newton, ProbeRun run)
    {
        var (c, d) = (run.Radius, run.Dimension);
        var second = (run with { Seed = run.Seed.For("second") }).Source;
        var unit = Math.ScaleB(1, run.Choice("has unit", 2) * (run.Choice("unit", 1601) - 800));
        double Value(Trial trial) => run.Choice("fails", 12, trial.Step) == trial.Index ? double.NaN : run.ValueOf(trial);
        var oracle = new TrialOracle(trial => unit * Value(trial));
        var measurements = run.Directions.ProbeBothSides(c).Measure(oracle).OneForEach(run);

        var (sum, n) = (CreateMatrix.Dense<double>(d, d), 0);
        foreach (var ((probe, _), step) in measurements.Zip(newton(measurements.ToObservable(), oracle, second).OneForEach(run)))
        {
            var (xi, eta) = (probe.Direction.Value, second.Draw(probe.At.Step + 1, d));
            double Rise(int side) =>
                Value(probe[side] with { X = probe[side].X.AddScaled(c, eta), Index = 2 + side }) - Value(probe[side]);
            var weight = (Rise(0) - Rise(1)) / (4 * c * c * second.Variance * run.Source.Variance);
            if (double.IsFinite(weight))
            {
                sum += CreateMatrix.Dense(d, d, (i, j) => weight * ((eta[i] * xi[j]) + (xi[i] * eta[j])));
                n++;
            }

            var g = (Value(probe[0]) - Value(probe[1])) / (2 * c * run.Source.Variance) * xi;
            SameIterate(probe.At, step.At);
            if (g.IsFinite)
            {
                var expected = n == 0 ? Guarded(unit * g, measurements[0].Probe) : DampedInverse(sum / n, n, g);
                Near(expected, step.Value, 1e-6, $"step {probe.At.Step + 1}");
            }
            else
            {
                SameOrFailed(g, step.Value, $"after a failure, step {probe.At.Step + 1}");
            }
        }
    }

    // A plane has no curvature, however high it lies, however far out, and whatever cancels on the way to its value.
    private static void Plane(Stage newton, ProbeRun run)
    {
        double Size(string purpose, int most) => run.Choice(purpose, 2) * Math.Pow(10, run.Choice(purpose, most + 1, 1));
        var (level, away) = (Size("level", 12), Size("away", 9) * run.Numbers("origin"));
        var hidden = run.Radius * Size("hidden", 5);
        var slopes = run.Numbers("plane");
        var unit = run.Choice("unit", 8) switch
        {
            0 => 1e-320,
            1 => 1e-100,
            2 => 1e100,
            3 or 4 => Math.Pow(10, 3 + run.Numbers("unit")[0] + run.Choice("steep", 3)),
            _ => 1,
        };
        var subtracted = run.Choice("subtracted", 2) * slopes.Dot(away);
        var oracle = Oracle.From(x => unit * (slopes.Dot(x) - subtracted + hidden - hidden + level));

        // The points drift outwards, which must not lift the limit that the start has set.
        var iterates = run.Iterates.ToObservable().Select((at, k) => at with { X = ((1 + (10 * k)) * at.X) + away });
        var measurements = iterates.Perturb(run.Source).ProbeBothSides(run.Radius).Measure(oracle).OneForEach(run);
        var steps = newton(measurements.ToObservable(), oracle, Perturbation.Bernoulli(run.Seed.For("second"))).OneForEach(run);
        foreach (var (g, step) in measurements.ToObservable().Estimate().OneForEach(run).Zip(steps))
        {
            Near(Guarded(g.Value, measurements[0].Probe), step.Value, 1e-9, $"step {g.At.Step + 1}");
        }
    }

    // Along ξ = η = (1, …, 1), each estimate of the Hessian of h·x₀²/2 is h·ξξᵀ, whose eigenvalue is h·d.
    private static void FaintBowl(Stage newton, ProbeRun run)
    {
        var (c, d) = (run.Radius, run.Dimension);
        var away = run.Choice("far", 2) * Math.ScaleB(c, run.Choice("away", 33));
        var level = run.Choice("high", 2) * Math.ScaleB(c, run.Choice("level", 33));

        // The slope is 1. The second difference 2hc² is some thousand roundings of the values and the points, and over √ε·c.
        var secondDifference = (1024 * Epsilon * Math.Sqrt(d) * (away + level)) + (64 * Math.Sqrt(Epsilon) * c);
        var h = secondDifference / (2 * c * c);
        var overflowing = run.Choice("overflows", 2) == 0 ? 2 : 0;
        var huge = 0.75 * double.MaxValue / d * 2 * c * c;
        var oracle = new TrialOracle(trial =>
        {
            var t = trial.X[0] - away;
            return trial is { Index: 2 } && trial.Step == overflowing ? huge : level + t + (h * t * t / 2);
        });

        var ones = new Ones();
        var iterates = Observable.Range(0, run.Steps).Select(step => new Iterate(Vec.Repeat(away, d), step));
        var measurements = iterates.Perturb(ones).ProbeBothSides(c).Measure(oracle);
        foreach (var step in newton(measurements, oracle, ones).OneForEach(run))
        {
            var update = step.At.Step + 1;
            var n = overflowing > 0 && update >= overflowing ? update - 1 : update;
            var damped = h * d * (1 + (1 / Math.Sqrt(n)));
            Near(Vec.Repeat(1 / damped, d), step.Value, 0.02, $"step {update}");
        }
    }

    // (|H| + max|λ|/√n)⁻¹·g. The singular value decomposition H = UΣVᵀ gives |H| = VΣVᵀ.
    private static Vec DampedInverse(Matrix<double> hessian, int n, Vec gradient)
    {
        var size = hessian.FrobeniusNorm();
        var svd = (hessian / size).Svd();
        var damping = CreateMatrix.DenseIdentity<double>(gradient.Length) * (svd.S.Maximum() / Math.Sqrt(n));
        var damped = (svd.VT.Transpose() * svd.W * svd.VT) + damping;
        return Vec.FromMathNet(damped.Solve(gradient.ToMathNet())) / size;
    }

    // Without a Hessian, a gradient over 10,000 times the start's size is shortened to the radius.
    private static Vec Guarded(Vec gradient, Probe first)
    {
        var steepest = gradient.Max(Math.Abs);
        var startSize = first.At.X.Max(Math.Abs) + first.Radius;
        return steepest > 1e4 * startSize ? gradient / steepest * first.Radius : gradient;
    }

    private sealed class Ones : Perturbation
    {
        public override double Variance => 1;

        public override double Bound => 1;

        protected override void Fill(long n, Span<double> direction) => direction.Fill(1);
    }
}
