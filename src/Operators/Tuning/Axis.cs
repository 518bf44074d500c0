namespace Spsa.Rx;

/// <summary>One parameter as the search sees it: 0 at the start, and 1 for a change that is large but not absurd.</summary>
internal sealed record Axis(Parameter Parameter, double Start)
{
    /// <summary>The first probe's radius, which is what a parameter's scale sets.</summary>
    public const double FirstRadius = 0.3;

    /// <summary>What 1 stands for, in the parameter's units or their logarithm.</summary>
    public double Unit { get; init; } = UnitOf(Parameter, Start);

    /// <summary>The unit that a start of 0 would have got, if the start alone is why it has less.</summary>
    public double WidestUnit => Parameter is { Scale: null, Type: ParameterType.Real } ? Math.Max(Unit, UnitOf(Parameter, 0)) : Unit;

    /// <summary>Half a whole number, so that the two sides of a pair always differ (Wang and Spall, 2011).</summary>
    public double MinRadius => Parameter.IsWhole ? 0.5 / Unit : 0;

    public double Encode(double x) => (Straight(Parameter, x) - Straight(Parameter, Start)) / Unit;

    /// <summary>The parameter's value. A whole number is rounded down after <paramref name="dither"/> is added.</summary>
    public double Decode(double u, double dither = 0.5) => Parameter.Nearest(
        Parameter.Type switch
        {
            ParameterType.Log => Math.Clamp(Start * Math.Exp(u * Unit), double.Epsilon, double.MaxValue),
            ParameterType.Whole => Math.Floor(Start + (u * Unit) + dither),
            _ => Start + (u * Unit),
        });

    /// <summary>A length, in the parameter's units near <paramref name="x"/>.</summary>
    public double Width(double length, double x) => length * Unit * (Parameter.Type == ParameterType.Log ? x : 1);

    private static double Straight(Parameter parameter, double x) => parameter.Type == ParameterType.Log ? Math.Log(Math.Max(x, 0)) : x;

    // A third of the range, but at most five times the start, unless the bounds are so much wider than the start that they can only be a formality.
    private static double UnitOf(Parameter parameter, double start)
    {
        var third = (Straight(parameter, parameter.Max) - Straight(parameter, parameter.Min)) / 3;
        var unit = parameter.Scale is { } scale ? (parameter.Type == ParameterType.Log ? Math.Log(1 + (scale / start)) : scale) / FirstRadius
            : parameter.Type == ParameterType.Log ? (third < 10 ? third : 1)
            : start == 0 ? (third < 1e5 ? third : 1)
            : third < 1e5 * Math.Abs(start) ? Math.Min(third, 5 * Math.Abs(start))
            : Math.Abs(start);
        return Math.Max(Math.Min(Math.Max(unit, parameter.Type == ParameterType.Whole ? 0.5 / FirstRadius : 0), 3 * third), 1e-300);
    }
}
