using LanguageExt;

namespace Spsa.Rx;

/// <summary>One thing that a convergence theorem asks of the gains, and whether a pair of gains does it.</summary>
/// <param name="Source">Whose theorem asks it.</param>
/// <param name="Statement">The condition, and what it means for a gain 1/nᵃ and a radius 1/nᵇ.</param>
/// <param name="Holds">Whether it is met.</param>
public sealed record Condition(string Source, string Statement, bool Holds)
{
    /// <summary>Every paper's conditions on a radius and a gain that end as power laws.</summary>
    /// <remarks>It fails for <see cref="Gain.From"/>.</remarks>
    /// <example><c>Condition.Check(Gain.Power(1, 0.1), Gain.Power(1, 0.75)).ThrowIfFail().Where(c => !c.Holds)</c></example>
    public static Fin<IReadOnlyList<Condition>> Check(Gain radius, Gain gain) =>
        (from b in Require.NotNull(radius).Exponent
         from a in Require.NotNull(gain).Exponent
         select List(Exact(a), Exact(b), gain[1]))
        .ToFin("Only a constant or a power law has a known exponent. Build both gains with Gain.Power or Gain.Constant.");

    // In decimals, exponents that lie on a boundary are judged as they were typed.
    private static decimal Exact(double exponent) => (decimal)Math.Min(exponent, 1e6);

    private static IReadOnlyList<Condition> List(decimal a, decimal b, double first)
    {
        var travels = ("Σa = ∞: a ≤ 1", a <= 1);
        var settles = ("Σa² < ∞: a > 1/2", a > 0.5m);
        var shrinks = ("c → 0: b > 0", b > 0);
        var steady = ("c does not vanish: b = 0", b == 0);
        var quiet = ("Σ(a/c)² < ∞: a > 1/2 + b", a > 0.5m + b);
        var summableBias = ("Σac² < ∞: a > 1 − 2b", a > 1 - (2 * b));
        var boundedRatio = ("a/c² is bounded: a ≥ 2b", a >= 2 * b);
        static IEnumerable<Condition> Of(string source, params (string Statement, bool Holds)[] asked) =>
            asked.Select(one => new Condition(source, one.Statement, one.Holds));

        return
        [
            .. Of("Robbins and Monro (1951)", travels, settles),
            .. Of("Kiefer and Wolfowitz (1952)", travels, shrinks, quiet, ("Σac < ∞: a + b > 1", a + b > 1)),
            .. Of("Spall (1992)", travels, shrinks, quiet),
            .. Of("Ravuru (2022)", ("0 < a ≤ 1", a is > 0 and <= 1), ("1/6 < b ≤ 1/2", 6 * b > 1 && b <= 0.5m)),
            .. Of("Ramaswamy (2019)", travels, settles, steady, ("the gain is at most 1", first <= 1)),
            .. Of("Walrand (2021)", travels, shrinks, quiet, summableBias, boundedRatio),
            .. Of("Lauand and Meyn", settles, ("the gain falls more slowly than 1/n: a < 1", a < 1), steady),
        ];
    }
}
