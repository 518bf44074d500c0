namespace Spsa.Rx;

/// <summary>A point whose value is wanted.</summary>
public sealed record Question
{
    internal Question(long step, int index, Vec x, Seed seed) => (Step, Index, X, Seed) = (step, index, x, seed);

    /// <summary>The round, from 1.</summary>
    public long Step { get; }

    /// <summary>Its place in the round.</summary>
    public int Index { get; }

    /// <summary>A short name that no other question of the run has, such as r3q2.</summary>
    public string Id => IdOf(Confirms, Step, Index);

    /// <summary>The parameters.</summary>
    public Vec X { get; }

    /// <summary>In a run of duels, the second point: what is wanted is the value at <see cref="X"/> less that here. Otherwise empty.</summary>
    public Vec Against { get; internal init; }

    /// <summary>A seed for the experiment's own randomness. Points whose values will be compared share it.</summary>
    public Seed Seed { get; }

    /// <summary>The budget whose answer it measures, or 0 if it is part of the search.</summary>
    internal long Confirms { get; init; }

    internal static string IdOf(long confirms, long step, int index) => FormattableString.Invariant($"r{step}q{index + 1}{(confirms == 0 ? "" : $"b{confirms}")}");
}
