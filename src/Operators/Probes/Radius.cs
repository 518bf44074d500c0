namespace Spsa.Rx;

/// <summary>How far from an iterate to probe. A number or a <see cref="Gain"/> converts to one that ignores the point.</summary>
public sealed class Radius
{
    /// <summary>The first automatic radius, as a share of the start's size.</summary>
    internal const double FirstShare = 0.1;

    private readonly Func<Iterate, double> at;

    private Radius(Func<Iterate, double> at) => this.at = at;

    /// <summary>A radius that <c>MeasureAdaptively</c> tunes to the noise and the bias.</summary>
    /// <remarks>Other stages make it shrink as n^−0.2 from three tenths of the start's size.</remarks>
    public static Radius Auto { get; } = new(from => Gain.Auto[from]);

    /// <summary>Whether it is <see cref="Auto"/>.</summary>
    public bool IsAuto => ReferenceEquals(this, Auto);

    /// <summary>The radius of the update that leaves <paramref name="from"/>.</summary>
    public double this[Iterate from] => at(from);

    /// <summary>A radius that follows the number of the update only: Lauand and Meyn's oblivious exploration.</summary>
    public static implicit operator Radius(Gain gain)
    {
        if (Require.NotNull(gain).IsAuto)
        {
            return Auto;
        }

        Require.Positive(gain[1], "radius");
        return new(from => gain[from]);
    }

    /// <summary>A constant radius.</summary>
    public static implicit operator Radius(double radius)
    {
        Require.Positive(radius);
        return new(_ => radius);
    }

    /// <summary>Any pure function of the iterate.</summary>
    public static Radius From(Func<Iterate, double> radius) => new(Require.NotNull(radius));

    /// <summary>scale·√(1 + ‖x − centre‖²/spread²), which keeps one-measurement SPSA stable (Lauand and Meyn, 4a).</summary>
    /// <param name="scale">The radius at the centre.</param>
    /// <param name="centre">A guess of the optimum. The origin by default.</param>
    /// <param name="spread">How far off that guess may be.</param>
    public static Radius Active(Gain scale, Vec centre = default, double spread = 1)
    {
        Require.Positive(Require.NotNull(scale)[1], nameof(scale));
        var weight = 1 / (Require.Positive(spread) * spread);
        return new(from =>
        {
            var away = centre.Length == 0 ? from.X : from.X - centre;
            return scale[from] * Math.Sqrt(1 + (weight * away.Dot(away)));
        });
    }

    /// <summary>scale·√(1 + f(x) − floor), which explores widely where the objective is bad (Lauand and Meyn, 4b).</summary>
    /// <remarks>It calls the objective at the iterate, so each update costs one more evaluation.</remarks>
    /// <param name="scale">The radius where the objective is at its floor.</param>
    /// <param name="objective">f.</param>
    /// <param name="floor">A value that f never goes below.</param>
    public static Radius ActiveByValue(Gain scale, Func<Vec, double> objective, double floor)
    {
        Require.Positive(Require.NotNull(scale)[1], nameof(scale));
        Require.NotNull(objective);
        return new(from => scale[from] * Math.Sqrt(1 + Math.Max(0, objective(from.X) - floor)));
    }
}
