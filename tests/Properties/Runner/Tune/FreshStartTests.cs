using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class FreshStartTests : JournalFolder
{
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public async Task A_fresh_start_is_counted_and_announced_once_but_an_exact_resumption_is_not(bool edited, int expected)
    {
        Run(Options);
        var lines = File.ReadLines(Journal).Take(20).ToArray();
        var changed = Array.FindLastIndex(lines, IsEvaluation);
        var line = System.Text.Json.Nodes.JsonNode.Parse(lines[changed])!;
        line["x"]![0] = 0.123;
        lines[changed] = edited ? line.ToJsonString() : lines[changed];
        File.WriteAllLines(Journal, lines);

        var said = new List<string>();
        var log = new TuningLog(Options, (_, _) => { }) { Announce = said.Add };
        static Task<double> Bowl(Vec x, Seed seed, CancellationToken _) => Task.FromResult(OptimizeTests.Bowl(x, seed));
        var answers = Optimize.Watch(Goal.Minimize, Bowl, [5, 5], Options);
        Assert.Equal(expected, (await answers.Do(log.Add)).FreshStarts);
        Assert.Equal(expected, said.Count);
        Assert.Equal(expected, JournalSnapshot.Read(Journal).Answer.FreshStarts);
    }
}
