using LanguageExt;

namespace Spsa.Rx;

/// <summary>A sequence of step sizes or probe radii, read by the number n of the update, from 1.</summary>
public sealed class Gain
{
    private readonly Func<long, double> at;

    private Gain(Func<long, double> at, Option<double> exponent)
    {
        this.at = at;
        Exponent = exponent;
    }

    /// <summary>A gain that <c>Descend</c> or <c>Ascend</c> chooses as it goes, whatever the objective's units.</summary>
    /// <remarks>
    /// As a radius, it is the automatic one. It has no values to read or scale. Unlike other gains, what it gives from a seed
    /// may improve from release to release.
    /// </remarks>
    public static Gain Auto { get; } = Automatic();

    /// <summary>Whether it is <see cref="Auto"/>, or was made by <see cref="Automatic"/>.</summary>
    public bool IsAuto => AutoSettings is not null;

    /// <summary>The p for which the gain ends up falling as 1/nᵖ. It is unknown for one made with <see cref="From"/>.</summary>
    public Option<double> Exponent { get; }

    internal AutoGainSettings? AutoSettings { get; private init; }

    /// <summary>The gain of update <paramref name="n"/>, from 1.</summary>
    public double this[long n] => at(n);

    /// <summary>The gain of the update that leaves <paramref name="from"/>.</summary>
    public double this[Iterate from] => this[from.Step + 1];

    /// <summary><see cref="Auto"/> with other settings. They play no part where it is used as a radius.</summary>
    /// <param name="firstStep">How far the first step moves each coordinate, as a share of their root mean square.</param>
    /// <param name="decay">
    /// The p for which the gain falls as 1/nᵖ without progress. At 1/2 or less, noise never averages out.
    /// </param>
    /// <param name="memory">
    /// The updates over which the slopes' size is averaged, the fewest over which progress is judged, and about as many as
    /// pass before the gain falls.
    /// </param>
    public static Gain Automatic(double firstStep = 0.05, double decay = 0.75, int memory = 32)
    {
        Require.Positive(firstStep);
        Require.NotNegative(decay);
        Require.AtLeast(memory, 1);
        return new(NoValue, default) { AutoSettings = new(firstStep, decay, memory) };
    }

    /// <summary>The same value at every update.</summary>
    public static Gain Constant(double value)
    {
        Require.NotNegative(value);
        return new(_ => value, 0.0);
    }

    /// <summary>The power law scale / (n + offset)^exponent.</summary>
    public static Gain Power(double scale, double exponent, double offset = 0)
    {
        Require.Positive(scale);
        Require.NotNegative(exponent);
        Require.NotNegative(offset);
        return new(
            exponent switch
            {
                1 => n => scale / (n + offset),
                > 0 and < 1 => new PowerTable(scale, exponent, offset).At,
                _ => n => scale / Math.Pow(n + offset, exponent),
            },
            exponent);
    }

    /// <summary>Any pure function of n.</summary>
    public static Gain From(Func<long, double> gain) => new(Require.NotNull(gain), default);

    /// <summary>A constant gain.</summary>
    public static implicit operator Gain(double value) => Constant(value);

    /// <summary>The gain scaled.</summary>
    public static Gain operator *(double scale, Gain gain)
    {
        Require.Positive(scale);
        var at = Require.NotNull(gain).at;
        return new(n => scale * at(n), gain.Exponent);
    }

    /// <summary>This gain, but never above <paramref name="most"/>. It tames the first steps (Lauand and Meyn, A1).</summary>
    public Gain Capped(double most)
    {
        Require.Positive(most);
        return new(n => Math.Min(most, at(n)), Exponent);
    }

    /// <summary>This gain up to and including update <paramref name="last"/>, and then another. n runs on.</summary>
    public Gain Until(long last, Gain then)
    {
        Require.AtLeast(last, 0);
        var after = Require.NotNull(then).at;
        return new(n => n <= last ? at(n) : after(n), then.Exponent);
    }

    private static double NoValue(long n) => throw new InvalidOperationException(
        "Gain.Auto has no values of its own. Give it, as it is, to Descend, Ascend or a named method.");
}
