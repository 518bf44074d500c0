namespace Spsa.Rx;

/// <summary>One parameter as the search sees it: 0 at the start, and 1 for a change that is large but not absurd.</summary>
internal sealed record Axis(Parameter Parameter, double Start)
{
    /// <summary>The first probe's radius, which is what a parameter's scale sets.</summary>
    public const double FirstRadius = 0.3;

    // A log-scaled value goes no higher, so that it can still be counted in steps.
    private const double Largest = 1e290;

    /// <summary>What 1 stands for, in the parameter's units or their logarithm.</summary>
    public double Unit { get; } = UnitOf(Parameter, Start);

    /// <summary>The unit that a start of 0 would have got, if the start alone is why it has less.</summary>
    public double WidestUnit => Parameter is { Scale: null, IsLogScaled: false } ? Math.Max(Unit, UnitOf(Parameter, 0)) : Unit;

    /// <summary>Whether its bounds say where to look: there is no scale, and they are no mere formality.</summary>
    public bool IsSpanned { get; init; } = Parameter.Scale is null && HasTellingBounds(Parameter, Start);

    /// <summary>Half a step, so that the two sides of a pair always differ (Wang and Spall, 2011).</summary>
    public double MinRadius => StepAt(0) / 2;

    public double Min => Encode(Parameter.Nearest(Parameter.Min));

    public double Max => Encode(Parameter.Nearest(Parameter.Max));

    /// <summary>A coordinate that is the parameter itself.</summary>
    public static Axis Plain(double min, double max) =>
        new(new Parameter("x") { Min = min, Max = max, Scale = FirstRadius }, 0) { IsSpanned = double.IsFinite(max - min) };

    public double Encode(double x) => (Straight(Parameter, x) - Straight(Parameter, Start)) / Unit;

    /// <summary>The parameter's value, before it is rounded or brought within its bounds.</summary>
    public double Value(double u) =>
        Parameter.IsLogScaled ? Math.Clamp(Start * Math.Exp(u * Unit), double.Epsilon, Largest) : Start + (u * Unit);

    /// <summary>
    /// The parameter's value. One that takes steps is rounded down after <paramref name="dither"/> of a step is added.
    /// </summary>
    public double Decode(double u, double dither = 0.5) => Parameter.Nearest(Value(u) + ((dither - 0.5) * Parameter.Spacing));

    /// <summary>The distance to the next value, or 0 if it takes any.</summary>
    public double StepAt(double u) =>
        (Parameter.IsLogScaled ? Math.Log(1 + (Parameter.Spacing / Value(u))) : Parameter.Spacing) / Unit;

    /// <summary>A length, in the parameter's units near <paramref name="x"/>.</summary>
    public double Width(double length, double x) => length * Unit * (Parameter.IsLogScaled ? x : 1);

    private static double Straight(Parameter parameter, double x) => parameter.IsLogScaled ? Math.Log(Math.Max(x, 0)) : x;

    private static double Range(Parameter parameter) =>
        Straight(parameter, parameter.Nearest(parameter.Max)) - Straight(parameter, parameter.Nearest(parameter.Min));

    private static bool HasTellingBounds(Parameter parameter, double start) =>
        Range(parameter) / 3 < (parameter.IsLogScaled ? 10 : 1e5 * (start == 0 ? 1 : Math.Abs(start)));

    // The scale if there is one. Otherwise a third of the range, but at most five times the start, or else the start's size.
    private static double UnitOf(Parameter parameter, double start)
    {
        var (range, sized) = (Range(parameter), !parameter.IsLogScaled && start != 0);
        double Length(double change) => parameter.IsLogScaled ? Math.Log(1 + (change / start)) : change;
        var unscaled = HasTellingBounds(parameter, start)
            ? Math.Min(range / 3, sized ? 5 * Math.Abs(start) : range)
            : sized ? Math.Abs(start) : 1;
        var unit = parameter.Scale is { } scale ? Length(scale) / FirstRadius : unscaled;
        var least = Length(parameter.Spacing) / 2 / FirstRadius;
        return Math.Max(Math.Min(Math.Max(unit, least), range), 1e-300);
    }
}
