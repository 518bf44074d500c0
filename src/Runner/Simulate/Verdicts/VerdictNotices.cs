namespace Spsa.Rx.Runner;

/// <summary>What the terminal and the report say of unsettled runs.</summary>
internal static class VerdictNotices
{
    /// <summary>A notice for each cause among the verdicts of a sweep's runs.</summary>
    public static IEnumerable<string> Of(IReadOnlyList<RunVerdict> verdicts) =>
        from cause in verdicts.Where(verdict => verdict != RunVerdict.Settled).CountBy(verdict => verdict)
        orderby cause.Key
        select $"{cause.Value} of {verdicts.Count} runs are unsettled: {CauseAndCure(cause.Key)}";

    private static string CauseAndCure(RunVerdict verdict) => verdict switch
    {
        RunVerdict.StillMoving =>
            "an objective could still clearly improve, and they were on their way. Raise 'steps', or a 'gain' that you set.",
        RunVerdict.StalledOnGivenGain =>
            "they had all but stopped where an objective could still clearly improve. "
            + "Raise 'gain' or let it fall more slowly, or remove 'gain' and 'radius' to have them chosen. "
            + "Check too that 'steps' is enough, and that messages arrive.",
        RunVerdict.Stalled =>
            "they had all but stopped where an objective could still clearly improve. "
            + "Raise 'steps', check that messages arrive, and centre and scale the variables or the data's columns. "
            + "For a shared vector, try method = \"newton\".",
        RunVerdict.Unsteady =>
            "they swung widely about the optimum, or moved away from it. Lower 'gain', or under noise raise 'radius'.",
        RunVerdict.Apart =>
            "the agents clearly disagree. Raise 'steps', check that messages get from each agent to every other, "
            + "and try another 'gain'.",
        RunVerdict.WrongMean =>
            "the agents agree, but not on the mean of their starts. These links keep the mean only if they go both ways, "
            + "fail both ways together (symmetric = true), and join agents of one gain and rate. "
            + "Against noise, delay and loss, lower 'gain'.",
        _ => throw new ArgumentOutOfRangeException(nameof(verdict)),
    };
}
