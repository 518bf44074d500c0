namespace Spsa.Rx;

/// <summary>One round on a live system, and what to do next. The stages within <c>ProbeWithinReach</c> talk through it.</summary>
/// <param name="Measured">The five readings: at x + v, x − v, x, x − v and x + v.</param>
public sealed record OnlineModel(Measurement Measured)
{
    /// <summary>The iterate. Where a setting takes steps, it lies between them, and the nearest is applied.</summary>
    public Iterate At => Measured.At;

    /// <summary>(f(x + v) − f(x − v))/2, or NaN if a reading failed.</summary>
    public double Slope { get; init; } = double.NaN;

    /// <summary>(f(x + v) + f(x − v))/2 − f(x), or NaN if a reading failed.</summary>
    public double Rise { get; init; } = double.NaN;

    /// <summary>The standard deviation of one of these readings. A spike among them makes it large.</summary>
    public double Noise { get; init; }

    /// <summary>The next iterate's point. At first, this one's.</summary>
    public Vec Next { get; init; } = Measured.At.X;

    /// <summary>How far the next probe is to move each setting. If it is empty, as far as this one did.</summary>
    public Vec Radius { get; init; }

    internal Vec Plus => Measured.Probe[0].X;

    internal Vec Minus => Measured.Probe[1].X;

    internal Vec Setting => Measured.Probe[2].X;
}
