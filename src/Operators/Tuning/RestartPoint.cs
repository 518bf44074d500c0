namespace Spsa.Rx;

/// <summary>
/// Where a run begins: the user's start, or after a restart the answer reached and the evaluations spent before it.
/// </summary>
/// <param name="Start">The first point.</param>
/// <param name="Overlap">How many evaluations may be under way beyond the oldest round.</param>
/// <param name="Restarts">How many such beginnings came before.</param>
/// <param name="Evaluations">Those spent before, and on confirming the answers of other budgets.</param>
/// <param name="Failed">How many of them failed.</param>
/// <param name="Searched">How many evaluations of the search from here are already known, and so cannot be saved.</param>
internal sealed record RestartPoint(
    Vec Start, int Overlap, int Restarts = 0, long Evaluations = 0, long Failed = 0, long Searched = 0)
{
    /// <summary>
    /// What is known already, as the objective gave it: earlier measurements, and the evaluations before a restart.
    /// </summary>
    public IReadOnlyList<Evaluation> Known { get; init; } = [];
}
