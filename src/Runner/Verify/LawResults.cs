using System.Text.Json.Nodes;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Laws tried on operators, with a row for each law.</summary>
internal sealed record LawResults(IReadOnlyList<(string Operator, LawResult Result)> Results, long Seed, int Cases)
{
    public int Status => Results.All(one => one.Result.Holds) ? ExitStatus.Done : ExitStatus.Failed;

    public string Summary => $"{Rows.Count(row => row.Holds)} of {Rows.Count()} laws hold, with seed {Seed}. "
        + $"The chance of a false alarm in this run is below {Numbers.Short(Results.Sum(one => one.Result.Law.FalseAlarmRate * Cases) * 1.1, 2)}.";

    public IEnumerable<string> Failures => Results.Where(one => !one.Result.Holds).Select(one =>
        $"{one.Operator} breaks '{one.Result.Law.Name}'\n  {one.Result.Counterexample}\n  Replay: spsa verify --seed {Seed} --cases {Cases} --filter \"{one.Result.Law.Name}\"");

    private IEnumerable<(Law Law, int Operators, int Cases, bool Holds)> Rows => Results.GroupBy(
        one => one.Result.Law.Name, one => one.Result, (_, all) => (all.First().Law, all.Count(), all.Sum(result => result.Cases), all.All(result => result.Holds)));

    public static LawResults Run(IReadOnlyList<(string Operator, Law Law)> laws, long seed, int cases, Action<double, string> progress, CancellationToken cancellation)
    {
        var done = 0;
        return new(TrialSettings.Each([.. laws], one =>
        {
            cancellation.ThrowIfCancellationRequested();
            var result = one.Law.Check(seed, cases);
            progress((double)Interlocked.Increment(ref done) / laws.Count, "Verifying");
            return (one.Operator, result);
        }), seed, cases);
    }

    public TextTable Table() => new(["law", "source", "operators", "cases", "verdict"], [.. Rows.Select(IReadOnlyList<string> (row) =>
        [row.Law.Name, row.Law.Source, $"{row.Operators}", $"{row.Cases}", !row.Holds ? "BROKEN" : row.Law.FalseAlarmRate > 0 ? "holds, by sampling" : "holds"])]);

    public JsonObject ToJson() => new()
    {
        ["laws"] = new JsonArray([.. Rows.Select(row => JsonOutput.Object(
            [("name", row.Law.Name), ("source", row.Law.Source), ("cases", row.Cases), ("false_alarm_rate", row.Law.FalseAlarmRate), ("holds", row.Holds)]))]),
    };
}
