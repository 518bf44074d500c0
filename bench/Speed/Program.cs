using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using Spsa.Rx.Speed;

// dotnet run -c Release --project bench/Speed -- --filter '*'
var job = Job.Default
    .WithLaunchCount(2)
    .WithWarmupCount(6)
    .WithIterationCount(6)
    .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(200));
var config = DefaultConfig.Instance.AddJob(job.AsDefault()).AddDiagnoser(new MemoryDiagnoser(new(displayGenColumns: false)));
if (!Ensmallen.Build())
{
    Console.WriteLine("ensmallen or g++ is not installed, so that peer is skipped.");
    config.AddFilter(new NameFilter(name => name != nameof(TwoSided.Peer)));
}

var summaries = BenchmarkSwitcher.FromAssembly(typeof(Dspg).Assembly).Run(args, config);
return summaries.SelectMany(summary => summary.Reports).All(report => report.Success) ? 0 : 1;
