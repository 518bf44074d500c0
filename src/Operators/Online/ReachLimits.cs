namespace Spsa.Rx;

/// <summary>The points that may be applied from a setting: within its reach and its bounds, and on its steps.</summary>
internal sealed class ReachLimits(OnlineOptions options)
{
    /// <summary>The first radius, as a share of the reach.</summary>
    public const double FirstShare = 0.4;

    private readonly Parameter[] parameters = [.. options.Reach.Select((_, i) => options.ParameterAt(i))];

    public Vec Applied(Vec x) => Vec.Generate(x.LengthSharedWith(options.Reach), i => parameters[i].Nearest(x[i]));

    /// <summary>The iterate nearest to the wanted one whose setting is within reach of this one's.</summary>
    public Vec Allowed(Vec x, Vec wanted)
    {
        var setting = Applied(x);
        return Vec.Generate(wanted.LengthSharedWith(x), i => Within(i, setting[i], double.IsNaN(wanted[i]) ? x[i] : wanted[i]));
    }

    public Probe Probe(Direction along, Vec radius)
    {
        var setting = Applied(along.At.X);
        var draws = options.Seed.For("steps").For(along.At.Step);
        var offset = Vec.Generate(radius.LengthSharedWith(setting), i => along[0][i] * Length(i, radius[i], draws.Uniform(i)));
        Vec Side(double sign) => Applied(Allowed(setting, setting.AddScaled(sign, offset)));
        var (plus, minus) = (Side(1), Side(-1));
        return Rx.Probe.Of(along.At, [plus, minus, setting, minus, plus]);
    }

    // A probe costs and teaches as the square of its length. So a radius r below a step s becomes a step, with the chance r²/s².
    private double Length(int index, double radius, double draw)
    {
        var step = parameters[index].Spacing;
        if (radius >= step)
        {
            return radius;
        }

        return draw < Math.Pow(radius / step, 2) ? step : 0;
    }

    private double Within(int index, double setting, double value) =>
        Math.Clamp(value, Furthest(index, setting, -1), Furthest(index, setting, 1));

    private double Furthest(int index, double setting, double sign)
    {
        var (parameter, reach) = (parameters[index], options.Reach[index]);
        if (parameter.Spacing > 0)
        {
            // A reach of 0.3 is three steps of 0.1, although their quotient is not quite whole.
            var steps = Math.Floor((reach / parameter.Spacing) + 1e-9);
            return parameter.Nearest(setting + (sign * steps * parameter.Spacing));
        }

        // What matters by its ratio stays above 0, and rounding must not add to the reach.
        var edge = Math.Max(setting + (sign * reach), parameter.IsLogScaled ? setting / 2 : double.NegativeInfinity);
        var inwards = sign > 0 ? Math.BitDecrement(edge) : Math.BitIncrement(edge);
        return parameter.Nearest(Math.Abs(edge - setting) > reach ? inwards : edge);
    }
}
