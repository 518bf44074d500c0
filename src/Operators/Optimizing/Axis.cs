namespace Spsa.Rx;

/// <summary>Maps the whole real line, on which the tuner works, onto one parameter's range. 1 on the line is a large change.</summary>
/// <remarks>
/// The map is straight inside the bounds, bends as a parabola just at each, and is mirrored beyond. So no point is ever
/// outside, and an optimum on a bound is a smooth minimum like any other.
/// </remarks>
internal sealed class Axis
{
    /// <summary>A parameter's scale is the first probe's radius, which is a quarter of a unit.</summary>
    public const double ScalesInUnit = 4;

    private const double Bend = 0.1;

    private readonly Parameter parameter;
    private readonly double start;
    private readonly double unit;
    private readonly double low;
    private readonly double high;
    private readonly double origin;

    public Axis(Parameter parameter, double start)
    {
        (this.parameter, this.start) = (parameter, start);

        // Each whole number owns the half on either side of it.
        var slack = parameter.Type == ParameterType.Whole ? 0.5 : 0;
        var (min, max) = (Straight(parameter.Min) - slack, Straight(parameter.Max) + slack);
        var size = parameter.Scale is { } scale ? ScalesInUnit * (parameter.Type == ParameterType.Log ? Math.Log(1 + (scale / start)) : scale)
            : parameter.Type == ParameterType.Log ? 1
            : start == 0 ? (max - min < 1e6 ? max - min : 1)
            : Math.Max(Math.Abs(start), max - min < 1e6 * Math.Abs(start) ? (max - min) / 30 : 0);
        unit = Math.Max(Math.Min(Math.Max(size, 8 * slack), (max - min) / 3), double.Epsilon);
        (low, high) = ((min - Straight(start)) / unit, (max - Straight(start)) / unit);
        origin = Encode(start);
        FreeReach = parameter is { Scale: null, Type: ParameterType.Real } ? Math.Max(1, 1 / unit) : 1;
    }

    /// <summary>The units in the scale that a start of 0 would have got. A start that is merely near 0 may need as much.</summary>
    public double FreeReach { get; }

    /// <summary>A third of the range. Probes that reached much further would be mirrored back and forth.</summary>
    public double MostReach => Math.Max(1, (high - low) / 3);

    public double LeastReach => parameter.Type == ParameterType.Whole ? 0.7 / unit : 0;

    public double Encode(double x) => ((Straight(x) - Straight(start)) / unit) switch
    {
        var v when v < low + Bend => low - Bend + (2 * Math.Sqrt(Bend * Math.Max(0, v - low))),
        var v when v > high - Bend => high + Bend - (2 * Math.Sqrt(Bend * Math.Max(0, high - v))),
        var v => v,
    };

    /// <summary>The parameter's value. <paramref name="dither"/> is added to a whole number before it is rounded.</summary>
    public double Decode(double u, double dither = 0)
    {
        var moved = u == origin ? 0 : unit * Fold(u);
        var x = parameter.Type switch
        {
            ParameterType.Log => Math.Clamp(start * Math.Exp(moved), double.Epsilon, double.MaxValue),
            ParameterType.Whole => Math.Floor(start + moved + dither + 0.5),
            _ => start + moved,
        };
        return Math.Clamp(x, parameter.Min, parameter.Max);
    }

    /// <summary>A length on the line, in the parameter's units near <paramref name="x"/>.</summary>
    public double Width(double length, double x) => length * unit * (parameter.Type == ParameterType.Log ? x : 1);

    private double Straight(double x) => parameter.Type == ParameterType.Log ? Math.Log(Math.Max(x, 0)) : x;

    private double Fold(double u)
    {
        var (left, right) = (low - Bend, high + Bend);
        var inside = u >= left && u <= right ? u
            : double.IsFinite(right - left) ? left + Math.Abs(Math.IEEERemainder(u - left, 2 * (right - left)))
            : u < left ? (2 * left) - u
            : (2 * right) - u;
        return inside < low + Bend ? low + (Math.Pow(inside - left, 2) / (4 * Bend))
            : inside > high - Bend ? high - (Math.Pow(right - inside, 2) / (4 * Bend))
            : inside;
    }
}
