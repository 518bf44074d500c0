namespace Spsa.Rx.Runner;

/// <summary>The journal of experiments that are done by hand. It is the only state of spsa ask and spsa tell.</summary>
internal static class HandJournal
{
    /// <summary>The objective's name in a journal that ask began.</summary>
    public const string Objective = "values told by hand";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>The problem that a journal states, with its own budget or a new one.</summary>
    public static TuningProblem Problem(JournalSnapshot journal, long? budget, Complaints complaints)
    {
        var options = journal.Options with { Budget = budget ?? journal.Options.Budget };
        complaints.Unless(
            options.Budget > 0,
            new(options.Journal!),
            "The journal does not hold its budget. Give one with spsa ask --budget N.");
        return TuningProblem.Of(journal) with { Options = options };
    }

    // Another ask or tell holds the journal only for a moment. A run of minimize holds it for good.
    public static async Task<AskTell> OpenInTurn(TuningProblem problem, CancellationToken cancellation)
    {
        var deadline = DateTime.UtcNow + (problem.Options.ObjectiveName == Objective ? Patience : default);
        while (true)
        {
            try
            {
                return problem.Open();
            }
            catch (JournalException refused) when (refused.InUse && DateTime.UtcNow < deadline)
            {
                await Task.Delay(Random.Shared.Next(10, 100), cancellation);
            }
        }
    }

    public static string Over(AskTell run, string? path) => $"{run.Answer.Message} For the answer, run: spsa status {path}";
}
