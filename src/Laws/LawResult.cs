namespace Spsa.Rx.Laws;

/// <summary>What came of trying a law.</summary>
/// <param name="Law">The law.</param>
/// <param name="Cases">How many cases were tried.</param>
/// <param name="Counterexample">The shrunk case and what went wrong in it, or null.</param>
public sealed record LawResult(Law Law, int Cases, string? Counterexample)
{
    /// <summary>Whether every case passed.</summary>
    public bool Holds => Counterexample is null;
}

/// <summary>An operator broke a law.</summary>
public sealed class LawException : Exception
{
    internal LawException(string message)
        : base(message)
    {
    }
}

/// <summary>Runs laws from a test.</summary>
public static class Verification
{
    /// <summary>
    /// Tries every law, and throws a <see cref="LawException"/> with a small counterexample to each that fails.
    /// </summary>
    /// <example><c>PerturbationLaws.Independent(seed => new MySource(seed)).Verify();</c></example>
    public static void Verify(this IEnumerable<Law> laws, long seed = 1, int cases = 100)
    {
        var broken = laws
            .Select(law => law.Check(seed, cases))
            .Where(result => !result.Holds)
            .Select(result => $"Broken: {result.Law.Name} ({result.Law.Source})\n  {result.Counterexample}")
            .ToList();
        if (broken.Count > 0)
        {
            var replay = FormattableString.Invariant($"Replay with Verify(seed: {seed}, cases: {cases}).");
            throw new LawException($"{string.Join('\n', broken)}\n{replay}");
        }
    }

    /// <summary>
    /// All the laws as one property, for a test that FsCheck.Xunit's <c>[Property]</c> runs. It names the broken one.
    /// </summary>
    public static Property ToProperty(this IEnumerable<Law> laws)
    {
        var properties = laws.Select(law => law.Property.Label($"{law.Name} ({law.Source})")).ToList();
        ArgumentOutOfRangeException.ThrowIfZero(properties.Count, nameof(laws));
        return properties.Aggregate((all, one) => all.And(one));
    }
}
