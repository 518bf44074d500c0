namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Measures a pair along each axis in turn, at a radius of that variable's own. It knows no units.</summary>
    /// <remarks>
    /// Now and then it searches an axis for the width over which the objective is a parabola that stands out from the noise.
    /// That gives the radius, and the curvature by which <see cref="Gain.Auto"/> scales that variable's steps. A variable that
    /// has not yet been seen to change the value is given a slope of 0, since its noise may be in quite the wrong units.
    /// </remarks>
    /// <param name="iterates">The iterates.</param>
    /// <param name="oracle">What to measure.</param>
    /// <param name="block">If given, only these variables are probed, and the others' slopes are 0.</param>
    public static IObservable<Measurement> MeasureAlongAxes(
        this IObservable<Iterate> iterates, Oracle oracle, Block? block = null)
    {
        Require.That(block is null or { Start: >= 0, Length: > 0 }, block, "one variable or more");
        return iterates.MapFold(new AxisProbes(Require.NotNull(oracle), block), (probes, at) => probes.After(at));
    }
}

/// <summary>What <c>MeasureAlongAxes</c> remembers.</summary>
internal sealed record AxisProbes(Oracle Oracle, Block? Block)
{
    private AxisScales Scales { get; init; } = new();

    private Curvature? Curvature { get; init; }

    private long Updates { get; init; }

    public (AxisProbes Next, Measurement Measured) After(Iterate at)
    {
        var d = at.X.Length;
        var block = Block ?? new(0, d);
        var axis = block.Start + (int)(Updates % block.Length);

        // The pair has the places 0 and 1. All points are of one group, so that a shared seed cancels.
        var place = 2;
        double Line(double offset) => Oracle.Measure(new(at.X.With(axis, at.X[axis] + offset), at.Step + 1, place++, 0));
        var scales = Scales.Visiting(axis, at.X[axis], Line);

        var along = new Direction(at, Coordinates.Unit(d, axis), 1.0 / block.Length);
        var probe = new Probe(along, scales[axis].Radius, Stencil.BothSides);
        var (plus, minus) = (Oracle.Measure(probe[0]), Oracle.Measure(probe[1]));
        scales = scales.After(axis, (plus - minus) / 2);

        // The Hessian in each variable's own scale has ones on its diagonal, so its eigenvalues are at most d.
        var curvature = WithCurvature(axis, d * scales[axis].Curvature, d);
        Vec values = scales[axis].Matters ? [plus, minus] : Vec.Repeat((plus + minus) / 2, 2);
        var next = this with { Scales = scales, Curvature = curvature, Updates = Updates + 1 };
        return (next, new(probe, values) { Curvature = curvature });
    }

    private Curvature WithCurvature(int axis, double value, int dimension)
    {
        var known = Curvature ?? new(Vec.Repeat(0, dimension), ByCoordinate: true);
        return known.Values[axis] == value ? known : known with { Values = known.Values.With(axis, value) };
    }
}
