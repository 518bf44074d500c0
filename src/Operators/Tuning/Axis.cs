namespace Spsa.Rx;

/// <summary>One parameter as the search sees it: 0 at the start, and 1 for a change that is large but not absurd.</summary>
/// <remarks>The coordinate is u = (x − start)/unit, or (ln x − ln start)/unit if the parameter is log-scaled.</remarks>
internal sealed record Axis(Parameter Parameter, double Start)
{
    /// <summary>The first probe's radius, which is what a parameter's scale sets.</summary>
    public const double FirstRadius = 0.3;

    // A log-scaled value goes no higher, so that it can still be counted in steps.
    private const double Largest = 1e290;

    // A fixed parameter has no range, but is still divided by its unit.
    private const double SmallestUnit = 1e-300;

    // Bounds are a formality if a third of their range is this many times the start, or this long in logarithms.
    private const double FormalRatio = 1e5;
    private const double FormalLogLength = 10;

    /// <summary>What 1 stands for, in the parameter's units or their logarithm.</summary>
    public double Unit { get; } = UnitOf(Parameter, Start);

    /// <summary>The unit that a start of 0 would have got, if the start alone is why it has less.</summary>
    public double WidestUnit => Parameter is { Scale: null, IsLogScaled: false } ? Math.Max(Unit, UnitOf(Parameter, 0)) : Unit;

    /// <summary>Whether its bounds say where to look: there is no scale, and they are no mere formality.</summary>
    public bool IsSpanned { get; init; } = Parameter.Scale is null && HasTellingBounds(Parameter, Start);

    /// <summary>Half a step, so that the two sides of a pair always differ (Wang and Spall, 2011).</summary>
    public double MinRadius => StepAt(0) / 2;

    /// <summary>How far the last digit of a value near the start may put its coordinate off.</summary>
    public double Rounding => 4e-16 * Math.Abs(Start) / Unit;

    public double Min => Encode(Parameter.Nearest(Parameter.Min));

    public double Max => Encode(Parameter.Nearest(Parameter.Max));

    /// <summary>A coordinate that is the parameter itself.</summary>
    public static Axis Plain(double min, double max) =>
        new(new Parameter("x") { Min = min, Max = max, Scale = FirstRadius }, 0) { IsSpanned = double.IsFinite(max - min) };

    /// <summary>A coordinate in which constraints are linear: even log-scaled steps are counted plainly.</summary>
    public static Axis Linear(Parameter parameter, double start)
    {
        var type = parameter.IsWhole ? ParameterType.Whole : ParameterType.Real;
        return new(parameter.IsLogScaled ? parameter with { Type = type, Min = parameter.Nearest(0) } : parameter, start);
    }

    public double Encode(double x) => (Straight(Parameter, x) - Straight(Parameter, Start)) / Unit;

    /// <summary>The parameter's value, before it is rounded or brought within its bounds.</summary>
    public double Value(double u) =>
        Parameter.IsLogScaled ? Math.Clamp(Start * Math.Exp(u * Unit), double.Epsilon, Largest) : Start + (u * Unit);

    /// <summary>
    /// The parameter's value. One that takes steps is rounded down after <paramref name="dither"/> of a step is added.
    /// </summary>
    public double Decode(double u, double dither = 0.5) => Parameter.Nearest(Value(u) + ((dither - 0.5) * Parameter.Spacing));

    /// <summary>The distance to the next value, or 0 if it takes any.</summary>
    public double StepAt(double u)
    {
        var step = Parameter.IsLogScaled ? Math.Log(1 + (Parameter.Spacing / Value(u))) : Parameter.Spacing;
        return step / Unit;
    }

    /// <summary>A length, in the parameter's units near <paramref name="x"/>.</summary>
    public double Width(double length, double x) => length * Unit * (Parameter.IsLogScaled ? x : 1);

    private static double Straight(Parameter parameter, double x) => parameter.IsLogScaled ? Math.Log(Math.Max(x, 0)) : x;

    private static double Range(Parameter parameter) =>
        Straight(parameter, parameter.Nearest(parameter.Max)) - Straight(parameter, parameter.Nearest(parameter.Min));

    private static bool HasTellingBounds(Parameter parameter, double start)
    {
        var size = start == 0 ? 1 : Math.Abs(start);
        var formal = parameter.IsLogScaled ? FormalLogLength : FormalRatio * size;
        return Range(parameter) / 3 < formal;
    }

    // The first probe reaches as far as the scale, if there is one, and at least half a step. No unit exceeds the range:
    //   unit = min(max(scale/FirstRadius, spacing/2/FirstRadius), range).
    private static double UnitOf(Parameter parameter, double start)
    {
        double Length(double change) => parameter.IsLogScaled ? Math.Log(1 + (change / start)) : change;
        var wanted = parameter.Scale is { } scale ? Length(scale) / FirstRadius : UnitWithoutScale(parameter, start);
        var least = Length(parameter.Spacing) / 2 / FirstRadius;
        var unit = Math.Min(Math.Max(wanted, least), Range(parameter));
        return Math.Max(unit, SmallestUnit);
    }

    // A third of the range, but at most five times the start. If the bounds tell nothing, the start's size.
    private static double UnitWithoutScale(Parameter parameter, double start)
    {
        var startHasSize = !parameter.IsLogScaled && start != 0;
        if (!HasTellingBounds(parameter, start))
        {
            return startHasSize ? Math.Abs(start) : 1;
        }

        var range = Range(parameter);
        var most = startHasSize ? 5 * Math.Abs(start) : range;
        return Math.Min(range / 3, most);
    }
}
