using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;

// dotnet run -c Release --project bench/Speed -- --filter '*'
var job = Job.Default.WithWarmupCount(8).WithIterationCount(15).WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(200));
var config = DefaultConfig.Instance.AddJob(job.AsDefault()).AddDiagnoser(new MemoryDiagnoser(new(displayGenColumns: false)));
var summaries = BenchmarkSwitcher.FromAssembly(typeof(Spsa.Rx.Speed.Dspg).Assembly).Run(args, config);
return summaries.SelectMany(summary => summary.Reports).All(report => report.Success) ? 0 : 1;
