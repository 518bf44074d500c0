using System.Reactive.Linq;
using System.Text.Json.Nodes;
using Spsa.Rx.Nats;

namespace Spsa.Rx.EndToEnd;

public class ObservationQueueTests : ClusterWorkspace
{
    private static readonly OptimizeOptions Plain = new() { Budget = 24, Jobs = 4 };
    private static readonly OptimizeOptions OverInstances = Plain with { Instances = ["a b", "é.*>", "\"c\""] };
    private static readonly OptimizeOptions Limited = Plain with { Requirements = [Requirement.AtLeast("size", 0.5)] };

    [SkippableFact]
    public async Task Runs_with_instances_or_requirements_get_their_local_answers()
    {
        Server();
        await using var connection = Connect();
        await using var coordinator = await Coordinator.JoinAsync(connection, "q");
        using var stop = new CancellationTokenSource(Child.Patience);
        var worker = await Nats.Worker.JoinAsync(connection, "q");
        var serving = worker.ServeObservationsAsync(
            (job, _) => Measure(job.X, job.Against, job.Seed, job.Instance, job.Requirements), stop.Token);
        var both = OverInstances with { Requirements = Limited.Requirements };
        foreach (var (options, duels) in new[] { (Plain, false), (Limited, false), (both, false), (OverInstances, true) })
        {
            IObservable<Answer> Run(Func<Question, CancellationToken, Task<Observation>> objective) => duels
                ? Optimize.WatchRunByDuels(Goal.Minimize, objective, [1], options, stop.Token)
                : Optimize.WatchRun(Goal.Minimize, objective, [1], options, stop.Token);
            var texts = options.Requirements.Select(one => one.Text);
            var local = await Run((asked, _) => Measure(asked.X, asked.Against, asked.Seed, asked.Instance, texts));
            Assert.Equal(local, await Run(coordinator.RunObjective(options)));
        }

        await stop.CancelAsync();
        await serving;
    }

    [SkippableFact]
    public async Task A_worker_that_knows_neither_instances_nor_requirements_drops_their_jobs()
    {
        Server();
        await using var connection = Connect();
        await using var coordinator = await Coordinator.JoinAsync(connection, "q");
        using var stop = new CancellationTokenSource(Child.Patience);
        using var first = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        var worker = await Nats.Worker.JoinAsync(connection, "q");
        Task<Observation> Submit(OptimizeOptions options)
        {
            using var run = new AskTell(Goal.Minimize, [1], options);
            return coordinator.RunObjective(options)(run.Ask()[0], stop.Token);
        }

        // Every release drops a job that has no numbers.
        static Task<JsonObject> CountNumbers(JsonObject job, CancellationToken _) =>
            Task.FromResult(new JsonObject { ["value"] = job["x"]!.AsArray().Count });
        var serving = worker.ServeAsync<JsonObject, JsonObject>("evaluation", _ => true, CountNumbers, first.Token);
        Assert.Equal([new(1), new(0), new(0)], await Task.WhenAll(Submit(Plain), Submit(OverInstances), Submit(Limited)));
        await first.CancelAsync();
        await serving;

        serving = worker.ServeAsync((_, _) => Task.FromResult(1.0), stop.Token);
        var waiting = Submit(OverInstances);
        Until(() => worker.Dropped > 0);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        await serving;
    }

    private static Task<Observation> Measure(Vec x, Vec against, Seed seed, string? instance, IEnumerable<string> requirements)
    {
        double Value(Vec at) => at.Sum(one => Math.Pow(one - (instance?[0] % 3 ?? 0), 2));
        var output = seed.Uniform(1) < 0.1 ? double.NaN : x[0];
        Vec outputs = [.. requirements.Select(text => output / text.Length)];
        return Task.FromResult(new Observation(Value(x) - Value(against), outputs));
    }
}
