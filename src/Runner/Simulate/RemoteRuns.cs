using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>Both ends of a sweep that is spread over workers.</summary>
/// <remarks>Each job carries the scenario's text, so a worker needs no files.</remarks>
internal static class RemoteRuns
{
    /// <summary>The runs that wait on the queue at once, unless --jobs says otherwise.</summary>
    public const int Queued = 1024;

    // The number goes up when a run's outcome changes shape, so that an older worker leaves the job alone.
    private const string Kind = "scenario-3";

    public static RunExecutor Player(Coordinator coordinator, ScenarioFile file) => async (job, cell, advanced, stop) =>
    {
        var scenario = (Scenario)cell;
        var request = new RunRequest(file.Source.Text, job.Cell, job.Run, job.Traced);
        var outcome = await coordinator.SubmitAsync<RunRequest, RunOutcome>(
            Kind, request, answer => Fits(answer, scenario, job.Traced), stop);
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
                last = (request.Scenario, Read(request.Scenario));
            }

            var scenario = request.Cell < last.File!.Sweep.Count
                ? last.File.Cell(request.Cell)
                : throw new JobFailedException("The sweep has no such cell.");
            var outcome = RunRecorder.Record(scenario, request.Run, request.Traced, _ => { }, stop);
            done();
            return Task.FromResult(outcome);
        }, cancellation);
    }

    private static ScenarioFile Read(string text) => ScenarioFile
        .Read(new("the scenario", text), new(folder: null, needsObjectives: true))
        .IfFail(wrong => throw new JobFailedException($"{wrong.Head}"));

    // Whether a worker's answer has the shape that a run of this scenario gives.
    private static bool Fits(RunOutcome outcome, Scenario scenario, bool traced)
    {
        var checkpoints = RunRecorder.Checkpoints(scenario.Steps).Length;
        var reached = outcome.Progress.Length;
        var finished = reached == checkpoints && outcome.Final.All(double.IsFinite);
        var stoppedByDiverging = outcome.Diverged && reached > 0 && reached <= checkpoints;
        return outcome.Final.Length == scenario.AgentList.Owners.Count
            && Enum.IsDefined(outcome.Verdict)
            && (finished || stoppedByDiverging)
            && (outcome.Trace is { } trace ? Fits(trace, scenario, reached) : !traced);
    }

    private static bool Fits(RunTrace trace, Scenario scenario, int reached)
    {
        bool IsTable(double[]?[] rows, int columns) =>
            rows.Length == reached && rows.All(row => row?.Length == Math.Min(RunRecorder.Traced, columns));
        return IsTable(trace.Paths, scenario.AgentList.Owners.Count)
            && IsTable(trace.Ages, scenario.Movers)
            && trace.Costs.OfType<Costs>().Count() == reached
            && trace.Disagreement.Length == reached;
    }

    private sealed record RunRequest(string Scenario, int Cell, int Run, bool Traced);
}
