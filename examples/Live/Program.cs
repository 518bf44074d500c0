// Tunes the batch size and the workers of a channel's consumer while it serves a changing load, and plots what happened.
using System.Globalization;
using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using Live;
using Spsa.Rx;

// A worker must save this many milliseconds of mean latency to be worth its connection.
const double PriceOfWorker = 1;

var secondsText = args.ElementAtOrDefault(0) ?? "60";
var plotFile = args.ElementAtOrDefault(1) ?? "live.svg";
if (args.Length > 2 || !double.TryParse(secondsText, CultureInfo.InvariantCulture, out var seconds) || !(seconds > 0))
{
    Console.Error.WriteLine("Give the seconds to run, above 0, and then the plot's file. The defaults are 60 and live.svg.");
    return 2;
}

var writer = new BatchWriter { BatchSize = 60, Workers = 10 };
var load = new Load(seconds);
double Cost(double latency) => latency + (PriceOfWorker * writer.Workers);
var windows = writer.Latencies
    .Buffer(TimeSpan.FromMilliseconds(50))
    .Where(latencies => latencies.Count > 0)
    .Select(latencies => new Served(load.Elapsed, load.PerSecond, writer.BatchSize, writer.Workers, Cost(latencies.Average())))
    .Publish();

// Requests that were queued before a change would blame it for the setting before, so they are let through first.
IObservable<double> CostAt(Vec setting)
{
    writer.BatchSize = (int)setting[0];
    writer.Workers = (int)setting[1];
    var settled = writer.Latencies.Skip(BatchWriter.QueueLength);
    return windows.SkipUntil(settled).Skip(1).Select(served => served.Cost);
}

var options = new OnlineOptions
{
    Reach = [6, 1],
    Parameters =
    [
        new("batch size") { Type = ParameterType.Whole, Min = 4, Max = 200 },
        new("workers") { Type = ParameterType.Whole, Min = 1, Max = 16 },
    ],
};
var serving = Task.WhenAll(writer.RunAsync(), load.SendAsync(writer));
var history = windows.TakeUntil(serving.ToObservable()).ToArray().ToTask();
using var measuring = windows.Connect();
await Optimize.Online(Goal.Minimize, CostAt, start: [writer.BatchSize, writer.Workers], options)
    .DelaySubscription(TimeSpan.FromSeconds(1))    // until the code is compiled and warm
    .TakeUntil(serving.ToObservable())
    .Where(setting => setting.Step % 10 == 0)
    .ForEachAsync(setting => Console.WriteLine($"{load.Elapsed,4:F0} s: batches of {setting.X[0]}, {setting.X[1]} workers"));

File.WriteAllText(plotFile, Plot.Svg(await history));
Console.WriteLine($"Wrote {plotFile}");
return 0;
