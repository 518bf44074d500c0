using System.Text.Json.Nodes;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Laws tried on operators, with a row for each law.</summary>
internal sealed record LawResults(IReadOnlyList<(string Operator, LawResult Result)> Results, long Seed, int Cases)
{
    public int Status => Results.All(one => one.Result.Holds) ? ExitStatus.Done : ExitStatus.Failed;

    public string Summary => $"{Rows.Count(row => row.Holds)} of {Rows.Count()} laws hold, with seed {Seed}. "
        + $"The chance of a false alarm in this run is below {Numbers.Short(FalseAlarmBound, 2)}.";

    public IEnumerable<string> Failures =>
        from one in Results
        where !one.Result.Holds
        let law = one.Result.Law.Name
        let replay = $"spsa verify --seed {Seed} --cases {Cases} --filter \"{law}\""
        select $"{one.Operator} breaks '{law}'\n  {one.Result.Counterexample}\n  Replay: {replay}";

    // The sum of all the cases' chances, and a tenth more, so that it is still a bound when rounded to two digits.
    private double FalseAlarmBound => Results.Sum(one => one.Result.Law.FalseAlarmRate * Cases) * 1.1;

    private IEnumerable<Row> Rows =>
        from one in Results
        group one.Result by one.Result.Law.Name into all
        select new Row(all.First().Law, all.Count(), all.Sum(result => result.Cases), all.All(result => result.Holds));

    public static LawResults Run(
        IReadOnlyList<(string Operator, Law Law)> laws,
        long seed,
        int cases,
        Action<double, string> progress,
        CancellationToken cancellation)
    {
        var done = 0;
        var results = TrialSettings.Each([.. laws], one =>
        {
            cancellation.ThrowIfCancellationRequested();
            var result = one.Law.Check(seed, cases);
            progress((double)Interlocked.Increment(ref done) / laws.Count, "Verifying");
            return (one.Operator, result);
        });
        return new(results, seed, cases);
    }

    public TextTable Table() => new(["law", "source", "operators", "cases", "verdict"], [.. Rows.Select(row => row.Cells)]);

    public JsonObject ToJson() => new() { ["laws"] = new JsonArray([.. Rows.Select(row => row.ToJson())]) };

    private sealed record Row(Law Law, int Operators, int Cases, bool Holds)
    {
        public IReadOnlyList<string> Cells => [Law.Name, Law.Source, $"{Operators}", $"{Cases}", Verdict];

        private string Verdict => this switch
        {
            { Holds: false } => "BROKEN",
            { Law.FalseAlarmRate: > 0 } => "holds, by sampling",
            _ => "holds",
        };

        public JsonObject ToJson() => JsonOutput.Object(
        [
            ("name", Law.Name),
            ("source", Law.Source),
            ("cases", Cases),
            ("false_alarm_rate", Law.FalseAlarmRate),
            ("holds", Holds),
        ]);
    }
}
