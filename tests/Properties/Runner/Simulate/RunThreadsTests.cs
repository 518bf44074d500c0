using System.Text.Json;
using System.Text.Json.Serialization;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class RunThreadsTests
{
    private static readonly JsonSerializerOptions Json =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    [Theory]
    [InlineData("tracking", "")]
    [InlineData("gossip", "batch = 9")]
    [InlineData("central", "")]
    public void Threads_change_no_number_of_a_run_with_data(string method, string batch)
    {
        var path = Path.Combine(AppContext.BaseDirectory, "examples", "fitting", "scenario.toml");
        var scenario = Read(path, $$"""
            method = '{{method}}'
            steps = 40
            shared = { a = 0, b = 0 }
            links = { topology = 'ring', delivery = 0.5 }
            [data]
            file = 'readings.csv'
            agent = 'site'
            loss = '(a*t1 + b*t2 - y)^2'
            {{batch}}
            """);
        string Played(int threads) =>
            JsonSerializer.Serialize(RunRecorder.Record(scenario with { Threads = threads }, 0, true, _ => { }, default), Json);
        Assert.Equal(Played(1), Played(2));
    }

    [Theory]
    [InlineData(5000, 2, 1, 2)]
    [InlineData(5000, 1, 1, 1)]
    [InlineData(5000, 2, 2, 1)]
    [InlineData(5000, 2, 9, 1)]
    [InlineData(50, 2, 1, 1)]
    public void Only_a_large_run_takes_cores_and_only_idle_ones(int agents, int jobs, int runs, int threads)
    {
        var scenario = Read("s.toml", $$"""
            method = 'dspg'
            steps = 1
            problem = { kind = 'random-quadratics', agents = {{agents}} }
            links = { topology = 'ring' }
            """);
        Assert.Equal(Math.Min(threads, Environment.ProcessorCount), scenario.WithThreads(jobs, runs).Threads);
    }

    private static Scenario Read(string path, string text) =>
        ScenarioFile.Read(new(path, text)).IfFail(wrong => throw new InvalidDataException($"{wrong}")).Cell(0);
}
