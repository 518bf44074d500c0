namespace Spsa.Rx;

/// <summary>A point whose value is wanted.</summary>
public sealed record Question
{
    internal Question(long step, int index, Vec x, Seed seed) => (Step, Index, X, Seed) = (step, index, x, seed);

    /// <summary>The round, from 1.</summary>
    public long Step { get; }

    /// <summary>Its place in the round.</summary>
    public int Index { get; }

    /// <summary>A short name that no other question of the run has, such as r3q2, or s1r3q2 after a restart.</summary>
    public string Id => Alias ?? IdOf(Confirms, Step, Index);

    /// <summary>The parameters.</summary>
    public Vec X { get; }

    /// <summary>
    /// In a run of duels, the second point: what is wanted is the value at <see cref="X"/> less that here. Otherwise empty.
    /// </summary>
    public Vec Against { get; internal init; }

    /// <summary>A seed for the experiment's own randomness. Points whose values will be compared share it.</summary>
    public Seed Seed { get; }

    /// <summary>One of <see cref="OptimizeOptions.Instances"/> to evaluate it on, or null if there are none.</summary>
    public string? Instance { get; internal init; }

    /// <summary>The budget whose answer it measures, or 0 if it is part of the search.</summary>
    internal long Confirms { get; init; }

    /// <summary>Its id, if the plain one may have stood for another point.</summary>
    internal string? Alias { get; init; }

    /// <summary>Its points, its seed and its instance, with no value.</summary>
    internal Evaluation Unanswered => new(X, double.NaN) { Against = Against, Seed = Seed, Instance = Instance };

    internal static string IdOf(long confirms, long step, int index) => confirms == 0
        ? FormattableString.Invariant($"r{step}q{index + 1}")
        : FormattableString.Invariant($"r{step}q{index + 1}b{confirms}");

    /// <summary>Whether an evaluation is of these points, with this seed and instance.</summary>
    internal bool IsOf(Evaluation evaluation) =>
        evaluation.X == X && evaluation.Against == Against && evaluation.Seed == Seed && evaluation.Instance == Instance;
}
