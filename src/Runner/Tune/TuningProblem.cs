namespace Spsa.Rx.Runner;

/// <summary>What is to be tuned, and how.</summary>
internal sealed record TuningProblem(Goal Goal, ParameterList Parameters, OptimizeOptions Options, bool Duels)
{
    public static TuningProblem Of(JournalSnapshot journal) =>
        new(journal.Goal, new(journal.Options.Parameters, journal.Start), journal.Options, journal.ByDuels);

    /// <summary>Evaluations as a share of the budget, for people. A run that only time limits has none worth naming.</summary>
    public static string Spent(long evaluations, long budget) =>
        budget is > 0 and < Limits.Steps ? $"{evaluations} of {budget} evaluations" : $"{evaluations} evaluations";

    public AskTell Open() => Duels ? AskTell.ByDuels(Goal, Parameters.Start, Options) : new(Goal, Parameters.Start, Options);

    /// <summary>Runs it to its end, and tells a log and a table of each evaluation, and the log of each answer.</summary>
    public async Task<TuningResult> Run(
        TuningObjective objective, TuningLog log, EvaluationsFile table, CancellationToken cancellation)
    {
        async Task<Observation> Logged(Question question, CancellationToken stop)
        {
            try
            {
                var outcome = await objective.Evaluate(question, stop);
                log.Evaluated(Fault(outcome));
                return outcome;
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                log.Evaluated(error.Message);
                throw;
            }
        }

        void Record(Evaluation evaluation)
        {
            log.Record(evaluation);
            table.Add(evaluation);
        }

        await using var running = objective.Running;
        var options = Options with { ObjectiveName = objective.Name, OnEvaluation = Record };
        var answers = Duels
            ? Optimize.WatchRunByDuels(Goal, Logged, Parameters.Start, options, cancellation)
            : Optimize.WatchRun(Goal, Logged, Parameters.Start, options, cancellation);
        return log.Result(this, await answers.Do(log.Add));
    }

    private string? Fault(Observation outcome)
    {
        var outputs =
            from one in Enumerable.Zip(Options.Requirements, outcome.Outputs)
            where !double.IsFinite(one.Second)
            select $"The output for {Spelling.Quote(one.First.Text)} was {Numbers.Exact(one.Second)}.";
        return double.IsFinite(outcome.Value) ? outputs.FirstOrDefault() : $"The value was {Numbers.Exact(outcome.Value)}.";
    }
}
