using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;

// dotnet run -c Release --project bench/Speed -- --filter '*'
var job = Job.Default.WithLaunchCount(3).WithWarmupCount(6).WithIterationCount(8).WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(200));

// With --tuned, the collector keeps its youngest generation within the cache, and vectors of up to 2 MB in it.
if (args.Contains("--tuned"))
{
    job = job.WithGcConcurrent(false).WithEnvironmentVariables(new("DOTNET_GCgen0size", "0x600000"), new("DOTNET_GCLOHThreshold", "0x200000"));
}

var config = DefaultConfig.Instance.AddJob(job.AsDefault()).AddDiagnoser(new MemoryDiagnoser(new(displayGenColumns: false)));
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Spsa.Rx.Speed.Dspg).Assembly).Run([.. args.Where(word => word != "--tuned")], config);
return summaries.SelectMany(summary => summary.Reports).All(report => report.Success) ? 0 : 1;
