using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>Finds how far a noise-free cost can fall from a point, in any units: BFGS on differences, within bounds.</summary>
/// <remarks>Every step starts short and grows only while the cost falls, so a local minimum is left alone.</remarks>
internal sealed class LocalDescent
{
    private const int MostRounds = 4;
    private const int MostRescalings = 8;
    private const int MostStrides = 30;
    private const double Stride = 4;
    private const double MostRescaling = 1000;

    private const int FewestSteps = 10;
    private const int StepsPerVariable = 3;

    // The first steps into a narrow valley gain next to nothing, but they teach its direction.
    private const int MostIdleSteps = 4;

    // A width is right when the cost bends or slopes over it by these shares of its size, within a factor of ten in width.
    private const double BendShare = 1e-6;
    private const double SlopeShare = 0.1;
    private const double WidthTolerance = 10;

    // A cost's size counts this share of its value, which keeps the differences clear of rounding.
    private const double ValueShare = 1e-3;
    private const double Rounding = 1e-14;
    private const double NegligibleShare = 1e-12;
    private const double FirstWidthShare = 1e-3;

    // A further round must be likely to add this share of the fall so far.
    private const double WorthwhileShare = 0.01;

    private readonly Func<Vec, double> cost;
    private readonly Box bounds;
    private readonly double size;
    private readonly double[] widths;
    private readonly double[] bends;
    private long evaluationsLeft;

    private LocalDescent(Func<Vec, double> cost, Box bounds, Vec from, double change, long budget)
    {
        this.cost = cost;
        this.bounds = bounds;
        evaluationsLeft = budget;
        Best = from;
        Least = Measure(from);
        var sized = (ValueShare * Math.Abs(Least)) + (double.IsFinite(change) ? Math.Abs(change) : 0);
        size = sized > 0 ? sized : 1;
        widths = [.. from.Select(x => FirstWidthShare * (x == 0 ? 1 : Math.Abs(x)))];
        bends = new double[from.Length];
    }

    public Vec Best { get; private set; }

    public double Least { get; private set; }

    /// <param name="cost">The cost.</param>
    /// <param name="bounds">Where the search may go.</param>
    /// <param name="from">Where it starts.</param>
    /// <param name="change">A change of the cost that is known to be large, or 0.</param>
    /// <param name="budget">About the most evaluations.</param>
    public static LocalDescent Run(Func<Vec, double> cost, Box bounds, Vec from, double change, long budget)
    {
        var descent = new LocalDescent(cost, bounds, from, change, budget);
        var first = descent.Least;
        for (var round = 0; round < MostRounds && descent.evaluationsLeft > 0 && double.IsFinite(first); round++)
        {
            var before = descent.Least;
            descent.Round();
            var worthwhile = (WorthwhileShare * (first - descent.Least)) + (BendShare * descent.size);
            if (before - descent.Least <= worthwhile)
            {
                break;
            }
        }

        return descent;
    }

    /// <summary>The length of a move, with each variable in units over which the cost bends alike.</summary>
    public double Length(Vec move) => Vec.Generate(move.Length, i => move[i] / widths[i] * Math.Sqrt(bends[i])).Norm();

    private void Round()
    {
        var slopes = Vec.Generate(widths.Length, FitWidth);
        QuasiNewton(slopes.ToMathNet());

        // Along a kink or a bound no joint step may help, though one variable alone still can.
        for (var i = 0; i < widths.Length && evaluationsLeft > 0; i++)
        {
            var (slope, bend) = Differences(i, widths[i]);
            var isOnCrest = slope == 0 && bend < 0;
            var step = isOnCrest ? 1 : -slope / bends[i];
            Search(Along(i, step * widths[i]));
        }
    }

    // Gives the slope over the width that it finds.
    private double FitWidth(int i)
    {
        var width = widths[i];
        var (slope, bend) = Differences(i, width);
        for (var k = 0; k < MostRescalings; k++)
        {
            var byBend = Math.Sqrt(Math.Abs(bend) / (BendShare * size));
            var excess = Math.Max(byBend, Math.Abs(slope) / (SlopeShare * size));
            if (excess is > 1 / WidthTolerance and < WidthTolerance)
            {
                break;
            }

            width /= double.IsNaN(excess) ? MostRescaling : Math.Clamp(excess, 1 / MostRescaling, MostRescaling);
            (slope, bend) = Differences(i, width);
        }

        var isFlat = !double.IsFinite(slope) || (slope == 0 && bend == 0);
        var isBent = Math.Abs(bend) > Rounding * (Math.Abs(Least) + Math.Abs(slope));
        widths[i] = isFlat || width == 0 ? widths[i] : width;
        bends[i] = isBent ? Math.Abs(bend) : BendShare * size;
        return isFlat ? 0 : slope;
    }

    // Slopes and steps are in widths.
    private void QuasiNewton(Vector<double> slopes)
    {
        var inverse = Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(bends, bend => 1 / bend));
        var free = Free(slopes);
        var idle = 0;
        for (var k = 0; k < FewestSteps + (StepsPerVariable * widths.Length) && evaluationsLeft > 0; k++)
        {
            var (from, before) = (Best, Least);
            var direction = -(inverse * slopes.PointwiseMultiply(free)).PointwiseMultiply(free);
            Search(Vec.Generate(widths.Length, i => direction[i] * widths[i]));
            idle = before - Least <= NegligibleShare * size ? idle + 1 : 0;
            if (Least == before || idle == MostIdleSteps)
            {
                return;
            }

            var next = Vector<double>.Build.Dense(widths.Length, i => Differences(i, widths[i]).Slope);
            next.MapInplace(slope => double.IsFinite(slope) ? slope : 0);
            var step = Vector<double>.Build.Dense(widths.Length, i => (Best[i] - from[i]) / widths[i]);
            inverse = Updated(inverse, step, (next - slopes).PointwiseMultiply(free));
            slopes = next;
            free = Free(slopes);
        }
    }

    // H ← H + (1 + y·Hy / s·y) ssᵀ / s·y − (Hy sᵀ + s (Hy)ᵀ) / s·y.
    private static Matrix<double> Updated(Matrix<double> inverse, Vector<double> s, Vector<double> y)
    {
        var sy = s * y;
        if (!(sy > 0))
        {
            return inverse;
        }

        var hy = inverse * y;
        var weight = 1 + (y * hy / sy);
        return inverse.MapIndexed((i, j, h) => h + (((weight * s[i] * s[j]) - (hy[i] * s[j]) - (s[i] * hy[j])) / sy));
    }

    // 0 for a variable that its slope presses against a bound, and otherwise 1.
    private Vector<double> Free(Vector<double> slopes)
    {
        bool IsHeld(int i) => slopes[i] > 0 ? Best[i] <= bounds.Min[i] : Best[i] >= bounds.Max[i];
        return Vector<double>.Build.Dense(widths.Length, i => IsHeld(i) ? 0 : 1);
    }

    // Brackets the least cost along a step, and then tries the vertex of the parabola through the bracket.
    private void Search(Vec step)
    {
        var (from, first) = (Best, Least);
        if (!step.IsFinite || bounds.Nearest(from + step) == from)
        {
            return;
        }

        (double T, double Cost) Try(double t)
        {
            var point = bounds.Nearest(from.AddScaled(t, step));
            var value = Measure(point);
            if (value < Least)
            {
                (Best, Least) = (point, value);
            }

            return (t, double.IsNaN(value) ? double.PositiveInfinity : value);
        }

        (double T, double Cost) near = (0, first);
        var middle = Try(1);
        var far = middle.Cost < first ? Try(Stride) : middle;
        for (var k = 0; k < MostStrides && far.Cost < middle.Cost; k++)
        {
            (near, middle, far) = (middle, far, Try(Stride * far.T));
        }

        for (var k = 0; k < MostStrides && middle.Cost > first + (Rounding * size); k++)
        {
            (middle, far) = (Try(middle.T / Stride), middle);
        }

        var nearSlope = (middle.Cost - near.Cost) / (middle.T - near.T);
        var farSlope = (far.Cost - middle.Cost) / (far.T - middle.T);
        var vertex = ((near.T + middle.T) / 2) - (nearSlope * (far.T - near.T) / (2 * (farSlope - nearSlope)));
        if (vertex > near.T && vertex < far.T)
        {
            Try(vertex);
        }
    }

    // Where the cost fails on one side, the other side gives the slope.
    private (double Slope, double Bend) Differences(int i, double width)
    {
        var ahead = Measure(Best + Along(i, width)) - Least;
        var behind = Measure(Best + Along(i, -width)) - Least;
        if (double.IsNaN(ahead) != double.IsNaN(behind))
        {
            return (double.IsNaN(ahead) ? -behind : ahead, 0);
        }

        return ((ahead - behind) / 2, ahead + behind);
    }

    private Vec Along(int axis, double length) => Vec.Generate(widths.Length, i => i == axis ? length : 0);

    private double Measure(Vec point)
    {
        evaluationsLeft--;
        var value = point.IsFinite ? cost(point) : double.NaN;
        return double.IsFinite(value) ? value : double.NaN;
    }
}
