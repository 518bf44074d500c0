namespace Spsa.Rx.Runner;

/// <summary>What the terminal and the report say of unsettled runs.</summary>
internal static class VerdictNotices
{
    /// <summary>A notice for each cause among the verdicts of a sweep's runs.</summary>
    public static IEnumerable<string> Of(IReadOnlyList<Verdict> verdicts) =>
        from cause in verdicts.Where(verdict => verdict != Verdict.Settled).CountBy(verdict => verdict)
        select $"{cause.Value} of {verdicts.Count} runs are unsettled. Raise 'steps'.";
}
