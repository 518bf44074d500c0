namespace Spsa.Rx.Runner;

/// <summary>A tuning run as its user sees it: the messages on the way, the printed answer and the files.</summary>
internal sealed class ReportedRun(TuningProblem job, OutputFolder folder, bool json)
{
    private readonly HashSet<string> said = [];

    /// <summary>Runs it, and gives the exit status.</summary>
    /// <exception cref="IOException">Something could not be written. All else was.</exception>
    public async Task<int> Run(TuningObjective objective, CancellationToken cancellation)
    {
        var copy = job.Parameters.Source is { } source ? new ParameterCopy(source, folder.Location, Terminal.Say) : null;
        using var table = new EvaluationsFile(job, folder);
        var (result, fault) = await Terminal.WithProgress(async progress =>
        {
            using var ended = new CancellationTokenSource();
            var log = new TuningLog(job.Options, progress) { Announce = SayOnce };
            var following = TuningReport.Follow(job, log, folder, ended.Token);
            var watching = copy?.Watch(ended.Token) ?? Task.CompletedTask;
            try
            {
                return await Play(objective, log, table, cancellation);
            }
            finally
            {
                await ended.CancelAsync();
                await Task.WhenAll(following, watching);
            }
        });
        WholeFile.WriteEach(
            () => Print(result),
            () => ResultFiles.Write(result, table, folder),
            () => copy?.Check("was replaced by this run's results"),
            () => ThrowIfAny(fault));
        if (result.Answer.Stop == StopReason.Cancelled)
        {
            SayHowToResume(result, copy);
        }

        return result.Status;
    }

    private static void ThrowIfAny(IOException? fault)
    {
        if (fault is not null)
        {
            throw fault;
        }
    }

    // A journal that fills the disk ends the run, but the answer so far is still good.
    private async Task<(TuningResult Result, IOException? Fault)> Play(
        TuningObjective objective, TuningLog log, EvaluationsFile table, CancellationToken cancellation)
    {
        try
        {
            return (await job.Run(objective, log, table, cancellation), null);
        }
        catch (IOException fault) when (fault is not JournalException)
        {
            if (log.Result(job) is { History.Count: > 0 } soFar)
            {
                return (soFar, fault);
            }

            AnswerFiles.SetAsideStale(folder);
            throw;
        }
    }

    private void Print(TuningResult result)
    {
        Terminal.Result(json, result.ToJson, result.Tables(), result.Summary);
        Terminal.Say(result.Answer.Message);
        result.Warnings.Iter(SayOnce);
    }

    private void SayOnce(string message) => Terminal.SayIf(said.Add(message), message);

    private void SayHowToResume(TuningResult result, ParameterCopy? copy)
    {
        if (job.Options.Journal is not null)
        {
            var change = copy is { HasChanged: true, Location: { } kept } ? $", with --params {kept}" : "";
            Terminal.Say($"To resume, run the same command again{change}.");
        }
        else if (result.HasAnswer)
        {
            Terminal.Say($"To resume from this answer, use --params {Path.Combine(folder.Location, AnswerFiles.Name)}. "
                + "With --journal FILE, a run resumes exactly where it stopped.");
        }
    }
}
