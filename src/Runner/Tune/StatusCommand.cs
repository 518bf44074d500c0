using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa status.</summary>
internal static class StatusCommand
{
    public static Command Create()
    {
        var journal = new Argument<string>("JOURNAL") { Description = "The journal. It is only read." };
        var json = Flags.Json();
        var output = new Option<string>("--out")
        {
            Description = "Also write the CSV files and the HTML report, to this folder.",
            HelpName = "DIR",
        };
        var command = Flags.Command(
            "status", "Show a tuning run's answer so far, even while it runs.", "spsa status run.jsonl", [json, output], journal);
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(journal);
            var read = JournalSnapshot.Read(path);
            var log = new TuningLog(read.Options, (_, _) => { });
            var byHand = read.Options.ObjectiveName == HandJournal.Objective;
            read.History.Where(answer => answer.Evaluations < read.Answer.Evaluations).ToList().ForEach(log.Add);
            read.Evaluations.Iter(log.Record);
            var result = log.Result(TuningProblem.Of(read), read.Answer) with { Running = read.InUse || byHand };
            Task<int> Show(OutputFolder? folder)
            {
                Terminal.Result(parsed.GetValue(json), result.ToJson, result.Tables(), result.Summary);
                Terminal.Say(State(read, byHand, File.GetLastWriteTime(path)));
                result.Warnings.ToList().ForEach(Terminal.Say);
                if (folder is not null)
                {
                    Write(result, read.Evaluations, folder);
                }

                return Task.FromResult(ExitStatus.Done);
            }

            return parsed.GetValue(output) is { } chosen ? OutputFolder.Open(chosen, "status").OrRefuse(Show) : Show(null);
        });
        return command;
    }

    private static string State(JournalSnapshot journal, bool byHand, DateTime written)
    {
        var count = TuningProblem.Spent(journal.Answer.Evaluations, journal.Options.Budget);
        var spent = $"{count}, last written at {written:yyyy-MM-dd HH:mm:ss}";
        return journal switch
        {
            { Answer.Stop: not StopReason.None } => journal.Answer.Message,
            _ when byHand => $"Waiting for values: {spent}. See spsa ask.",
            { InUse: true } => $"Running: {spent}.",
            _ => $"Not running: {spent}. To carry on, run its command again.",
        };
    }

    private static void Write(TuningResult result, IEnumerable<Evaluation> evaluations, OutputFolder folder)
    {
        using var table = new EvaluationsFile(result.Problem, folder);
        evaluations.Iter(table.Add);
        ResultFiles.Write(result, table, folder);
    }
}
