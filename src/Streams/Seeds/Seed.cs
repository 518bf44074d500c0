namespace Spsa.Rx;

/// <summary>A splittable seed. Every draw is a pure function of a seed and an index, so nothing is shared or used up.</summary>
/// <remarks>The generator is SplitMix64 (Steele, Lea and Flood, 2014). What a seed gives is the same in every release.</remarks>
/// <param name="Value">The seed's 64 bits.</param>
public readonly record struct Seed(ulong Value)
{
    private const ulong Gamma = 0x9E3779B97F4A7C15;

    // These keep a seed's draws, its numbered children and its named children in three unrelated sequences.
    private const ulong Numbered = 0x6A09E667F3BCC908;
    private const ulong Named = 0xBB67AE8584CAA73B;

    /// <summary>The seed with this number.</summary>
    public Seed(long number)
        : this((ulong)number)
    {
    }

    /// <summary>The seed with this number.</summary>
    public static implicit operator Seed(long number) => new(number);

    /// <summary>The same seed as from a <see cref="long"/>. F# does not widen a number on its way to a conversion.</summary>
    public static implicit operator Seed(int number) => new((long)number);

    /// <summary>An independent seed for one of many things: a run, an agent, a step.</summary>
    public Seed For(long index) => new(new Seed(Value ^ Numbered).Bits(index));

    /// <summary>An independent seed for a purpose.</summary>
    public Seed For(string purpose)
    {
        var seed = new Seed(new Seed(Value ^ Named).Bits(Require.NotNull(purpose).Length));
        foreach (var letter in purpose)
        {
            seed = seed.For(letter);
        }

        return seed;
    }

    /// <summary>Draw number <paramref name="n"/>: 64 random bits.</summary>
    public ulong Bits(long n)
    {
        var z = Value + ((ulong)n * Gamma);
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Draw number <paramref name="n"/>: uniform between 0 and 1, and never either.</summary>
    public double Uniform(long n) => (Rank(n) + 0.5) * (1.0 / (1L << 52));

    /// <summary>A new generator that gives this seed's draws in turn, for MathNet's distributions and other code.</summary>
    public Random ToRandom() => new SeededRandom(this);

    /// <summary>How many of the 2⁵² values that <see cref="Uniform"/> can take are below <paramref name="chance"/>.</summary>
    internal static long DrawsBelow(double chance) => (long)Math.Ceiling((chance * (1L << 52)) - 0.5);

    /// <summary>Which of those values draw number <paramref name="n"/> is, from 0.</summary>
    internal long Rank(long n) => (long)(Bits(n) >> 12);
}
