using System.Diagnostics;
using System.Globalization;
using NATS.Client.Core;
using Spsa.Rx;
using Spsa.Rx.Nats;

// The queue's own cost: workers whose objective sleeps in code, each on its own connection. throughput.sh runs this.
var url = args[0];
var numbers = Array.ConvertAll(args[1..], word => int.Parse(word, CultureInfo.InvariantCulture));
var (workers, batch, budget) = (numbers[0], numbers[1], numbers[2]);
using var stop = new CancellationTokenSource();
var serving = Task.WhenAll(Enumerable.Range(0, workers).Select(async _ =>
{
    await using var own = new NatsConnection(new() { Url = url });
    await (await Worker.JoinAsync(own, "code")).ServeAsync(async (job, cancellation) =>
    {
        await Task.Delay(100, cancellation);
        return job.Seed.Uniform(1);
    }, stop.Token);
}));

var watch = Stopwatch.StartNew();
await using var connection = new NatsConnection(new() { Url = url });
await using var coordinator = await Coordinator.JoinAsync(connection, "code");
var answer = await Optimize.MinimizeAsync(coordinator.Objective(), [1, 1], new() { Budget = budget, Batch = batch, Jobs = 4096 });
var seconds = watch.Elapsed.TotalSeconds;
var percent = 10 * answer.Evaluations / seconds / workers;
Console.WriteLine(
    $"In code: {answer.Evaluations} evaluations on {workers} workers in {seconds:F1} s: {percent:F1}% of the ideal");
await stop.CancelAsync();
await serving;
