using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>Both ends of a sweep that is spread over workers. Each job carries the scenario's text, so a worker needs no files.</summary>
internal static class RemoteRuns
{
    /// <summary>The runs that wait on the queue at once, unless --jobs says otherwise.</summary>
    public const int Queued = 1024;

    // The number goes up when a run's outcome changes shape, so that an older worker leaves the job alone.
    private const string Kind = "scenario-2";

    public static RunExecutor Player(Coordinator coordinator, ScenarioFile file) => async (job, scenario, advanced, cancellation) =>
    {
        var outcome = await coordinator.SubmitAsync<RunRequest, RunOutcome>(Kind, new(file.Source.Text, job.Cell, job.Run, job.Traced), outcome => Fits(outcome, scenario, job.Traced), cancellation);
        advanced(scenario.Steps);
        return outcome;
    };

    public static Task Serve(Worker worker, Action done, CancellationToken cancellation)
    {
        (string? Text, ScenarioFile? File) last = default;
        return worker.ServeAsync<RunRequest, RunOutcome>(Kind, request => request is { Cell: >= 0, Run: >= 0 }, (request, stop) =>
        {
            if (last.Text != request.Scenario)
            {
                last = (request.Scenario, ScenarioFile.Read(new("the scenario", request.Scenario), new(null, needsObjectives: true)).IfFail(wrong => throw new JobFailedException($"{wrong.Head}")));
            }

            var scenario = request.Cell < last.File!.Sweep.Count ? last.File.Cell(request.Cell) : throw new JobFailedException("The sweep has no such cell.");
            var outcome = RunRecorder.Record(scenario, request.Run, request.Traced, _ => { }, stop);
            done();
            return Task.FromResult(outcome);
        }, cancellation);
    }

    private static bool Fits(RunOutcome outcome, Scenario scenario, bool traced)
    {
        var (variables, checkpoints) = (scenario.AgentList.Owners.Count, RunRecorder.Checkpoints(scenario.Steps).Length);
        bool Rows(double[]?[] rows, int most) => rows.Length == outcome.Progress.Length && rows.All(row => row?.Length == Math.Min(RunRecorder.Traced, most));
        bool Sound(RunTrace trace) => Rows(trace.Paths, variables) && Rows(trace.Ages, scenario.Method == Method.Central ? 1 : scenario.Agents.Count)
            && trace.Costs.OfType<Costs>().Count() == trace.Paths.Length && trace.Disagreement.Length == trace.Paths.Length;
        return outcome.Final.Length == variables && outcome.Progress.Length is > 0 and var reached && reached <= checkpoints && (outcome.Trace is { } trace ? Sound(trace) : !traced)
            && (outcome.Diverged || (outcome.Progress.Length == checkpoints && outcome.Final.All(double.IsFinite)));
    }

    private sealed record RunRequest(string Scenario, int Cell, int Run, bool Traced);
}
