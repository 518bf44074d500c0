namespace Spsa.Rx.Runner;

/// <summary>What is to be tuned, and how.</summary>
internal sealed record TuningProblem(Goal Goal, ParameterList Parameters, OptimizeOptions Options, bool Duels)
{
    public static TuningProblem Of(JournalSnapshot journal) =>
        new(journal.Goal, new(journal.Options.Parameters, journal.Start), journal.Options, journal.ByDuels);

    public AskTell Open() => Duels ? AskTell.ByDuels(Goal, Parameters.Start, Options) : new(Goal, Parameters.Start, Options);

    /// <summary>Runs it to its end, and tells a log and a table of each evaluation, and the log of each answer.</summary>
    public async Task<TuningResult> Run(
        TuningObjective objective, TuningLog log, EvaluationsFile table, CancellationToken cancellation)
    {
        async Task<double> Logged(Vec x, Vec against, Seed seed, CancellationToken stop)
        {
            try
            {
                var value = await objective.Evaluate(x, against, seed, stop);
                log.Evaluated(double.IsFinite(value) ? null : $"The value was {Numbers.Exact(value)}.");
                return value;
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                log.Evaluated(error.Message);
                throw;
            }
        }

        void Record(Evaluation evaluation)
        {
            log.Values.Add(evaluation);
            table.Add(evaluation);
        }

        await using var running = objective.Running;
        var options = Options with { ObjectiveName = objective.Name, OnEvaluation = Record };
        var answers = Duels
            ? Optimize.WatchByDuels(Goal, Logged, Parameters.Start, options, cancellation)
            : Optimize.Watch(Goal, (x, seed, stop) => Logged(x, [], seed, stop), Parameters.Start, options, cancellation);
        var last = await answers.Do(log.Add);
        return new(this, log.EndingWith(last), log.Values.Read());
    }
}
