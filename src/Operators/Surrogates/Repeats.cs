using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>What points that were evaluated twice say of whether the objective has noise.</summary>
internal sealed record Repeats
{
    private const int PointsRemembered = 10_000;

    // It takes the objective for exact when so many agreements would be this unlikely under noise, or at the latest after a dozen.
    private const double Unlikely = 0.01;
    private const int Enough = 12;

    public static Repeats None { get; } = new();

    /// <summary>Whether a point has given two different values.</summary>
    public bool Noisy { get; init; }

    /// <summary>How often one has given the same value again, on another seed.</summary>
    public int Agreements { get; private init; }

    /// <summary>Whether there have been several values, and all the same.</summary>
    public bool Flat => Levels.Count == 1 && !Noisy && Points.Count + Agreements > 1;

    /// <summary>Whether there is no noise. The more often different points give the same value, the more agreements that takes.</summary>
    public bool Exact => !Noisy && Convinced;

    private bool Convinced { get; init; }

    private ImmutableDictionary<ulong, (double Value, Seed? Seed)> Points { get; init; } = ImmutableDictionary<ulong, (double, Seed?)>.Empty;

    private ImmutableDictionary<double, int> Levels { get; init; } = ImmutableDictionary<double, int>.Empty;

    private long Ties { get; init; }

    private double ChanceOfTie => Points.Count < 3 ? 1 : 2.0 * Ties / Points.Count / (Points.Count - 1);

    /// <summary>The value that a point has given, if it is remembered.</summary>
    public double? ValueAt(Vec x) => Points.TryGetValue(KeyOf(x), out var known) ? known.Value : null;

    public Repeats After(Evaluation one)
    {
        if (Noisy || !double.IsFinite(one.Value))
        {
            return this;
        }

        var key = KeyOf(one.X);
        if (Points.TryGetValue(key, out var before))
        {
            var afresh = one.Seed is null || one.Seed != before.Seed;
            return before.Value != one.Value ? new() { Noisy = true } : afresh ? Agreed() : this;
        }

        var kept = Points.Count < PointsRemembered ? this : new() { Agreements = Agreements, Convinced = Convinced };
        var alike = kept.Levels.GetValueOrDefault(one.Value);
        return kept with
        {
            Points = kept.Points.Add(key, (one.Value, one.Seed)),
            Levels = kept.Levels.SetItem(one.Value, alike + 1),
            Ties = kept.Ties + alike,
        };
    }

    private Repeats Agreed() => this with
    {
        Agreements = Agreements + 1,
        Convinced = Convinced || Agreements + 1 >= Enough || Math.Pow(ChanceOfTie, Agreements + 1) < Unlikely,
    };

    private static ulong KeyOf(Vec x)
    {
        var hash = new Seed(0);
        foreach (var value in x.AsSpan())
        {
            hash = hash.For(BitConverter.DoubleToInt64Bits(value + 0.0));
        }

        return hash.Value;
    }
}
