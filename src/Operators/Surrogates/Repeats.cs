using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>What points that were evaluated twice say of whether the objective has noise.</summary>
internal sealed record Repeats
{
    private const int PointsRemembered = 10_000;

    // The objective is exact when the agreements would be this unlikely under noise, or at the latest after a dozen.
    private const double Unlikely = 0.01;
    private const int Enough = 12;

    public static Repeats None { get; } = new();

    /// <summary>Whether a point has given two different values.</summary>
    public bool Noisy { get; init; }

    /// <summary>Whether there is no noise. The more often different points tie, the more agreements that takes.</summary>
    /// <remarks>A requirement may be on a rare event, so no count of agreements is enough by itself there.</remarks>
    public bool Exact => !Noisy && (Coincidence < Unlikely || (Agreements >= Enough && Levels.Length < 2));

    /// <summary>Whether there have been several values, and all the same.</summary>
    public bool Flat => !Levels.IsEmpty && Levels.All(levels => levels.Count == 1) && !Noisy && Points.Count + Agreements > 1;

    /// <summary>Whether a surprisingly high value needs no repeat to be believed.</summary>
    public bool TrustsHighValues => Exact && Agreements >= 2;

    /// <summary>The same for a low one, which would cost more if it were false.</summary>
    public bool TrustsLowValues => Exact && Agreements >= 3;

    /// <summary>How often a point has given the same value again, on another seed.</summary>
    private int Agreements { get; init; }

    /// <summary>The chance that they all did so by luck.</summary>
    private double Coincidence { get; init; } = 1;

    private ImmutableDictionary<ulong, Known> Points { get; init; } = ImmutableDictionary<ulong, Known>.Empty;

    /// <summary>How many points gave each value, and then each number of each output.</summary>
    private ImmutableArray<ImmutableDictionary<double, int>> Levels { get; init; } = [];

    /// <summary>The value that a point has given, if it is remembered.</summary>
    public double? ValueAt(Vec x) => Points.TryGetValue(KeyOf(x), out var known) ? known.Numbers[0] : null;

    /// <summary>
    /// With one more evaluation. A given one may have been rounded, or have had the same seed, so it is no evidence.
    /// </summary>
    public Repeats After(Evaluation one)
    {
        if (Noisy || !double.IsFinite(one.Value))
        {
            return this;
        }

        var (key, now) = (KeyOf(one.X), new Known([one.Value, .. one.Outputs], one.Seed, one.IsGiven));
        if (!Points.TryGetValue(key, out var before))
        {
            var kept = Points.Count < PointsRemembered ? this : this with { Points = None.Points, Levels = None.Levels };
            return kept with { Points = kept.Points.Add(key, now), Levels = [.. now.Numbers.Select(kept.LevelsWith)] };
        }

        return one.IsGiven ? this
            : before.IsGiven ? this with { Points = Points.SetItem(key, now) }
            : before.Numbers != now.Numbers ? new() { Noisy = true }
            : one.Seed is not null && one.Seed == before.Seed ? this
            : this with { Agreements = Agreements + 1, Coincidence = Coincidence * now.Numbers.Select(ChanceOf).Max() };
    }

    private static ulong KeyOf(Vec x)
    {
        var hash = new Seed(0);
        foreach (var value in x.AsSpan())
        {
            hash = hash.For(BitConverter.DoubleToInt64Bits(value + 0.0));
        }

        return hash.Value;
    }

    private ImmutableDictionary<double, int> LevelsWith(double number, int place)
    {
        var levels = Levels.ElementAtOrDefault(place) ?? ImmutableDictionary<double, int>.Empty;
        return levels.SetItem(number, levels.GetValueOrDefault(number) + 1);
    }

    // How often other points gave this value, or how often two tie. The commonest value may be a plateau, which says nothing of
    // that.
    private double ChanceOf(double value, int place)
    {
        var levels = Levels[place];
        var counts = levels.Values.OrderDescending().Skip(1).ToList();
        var (ties, others) = (counts.Sum(count => count * (count - 1.0)), counts.Sum() + 1.0);
        var own = (levels.GetValueOrDefault(value, 1) - 1.0) / (Points.Count - 1);
        return Points.Count < 3 ? 1 : Math.Max(own, levels.Count < 3 ? 0.5 : ties / (others * others));
    }

    private readonly record struct Known(Vec Numbers, Seed? Seed, bool IsGiven);
}
