using System.Globalization;
using System.Text.RegularExpressions;

namespace Spsa.Rx.EndToEnd;

/// <summary>--instances, --require, --target and --max-time.</summary>
public class RunFlagTests : Workspace
{
    private const string Conflicts = @"conflicts +: (?<conflicts>\d+)";

    [SkippableFact]
    public void Minisat_is_tuned_with_no_script_and_the_value_is_its_mean_over_every_instance()
    {
        var minisat = Installed("minisat");
        var draw = new Random(1);
        string[] instances = [.. Enumerable.Range(1, 8).Select(number => Write($"a {number}.cnf", RandomClauses(draw)))];
        string[] run =
        [
            "minimize", "--params", Example("minisat/settings.csv"), "--budget", "80", "--jobs", "2", "--journal", "j", "--json",
            "--instances", Write("list", string.Join("\r\n", instances)), "--ok-exit", "10,20", "--read", Conflicts,
            "--", minisat, "-var-decay={decay}", "-rnd-freq={randomness}", "-rfirst={restart}", "{instance}",
        ];
        var answer = Spsa(run).Json;
        var x = answer["x"]!;
        string[] settings = [$"-var-decay={x["decay"]}", $"-rnd-freq={x["randomness"]}", $"-rfirst={x["restart"]}"];
        var printed = instances.Select(instance => Launch(minisat, [.. settings, instance]).Wait().Output);
        var mean = printed.Average(text => int.Parse(Regex.Match(text, Conflicts).Groups[1].Value, CultureInfo.InvariantCulture));
        Assert.Equal(mean, (double)answer["value"]!, 1e-9);
        Assert.Equal((8, 0), ((int)answer["instances_covered"]!, (int)answer["failed"]!));
        Assert.True((double)answer["improvement"]!["value"]! > 0);

        Write("list", string.Join('\n', instances[1..]));
        Assert.Contains("among its instances", Spsa(run).Ends(2).Errors);
    }

    [Fact]
    public void A_target_is_reached_within_the_requirement_with_no_budget()
    {
        string[] terms = ["--require", "2 < x", "--target", "-5", "--max-time", "1e4"];
        var answer = Spsa(["maximize", "--start", "x=9", "--formula", "-x^2", "--json", .. terms]).Json;
        Assert.Equal("target", (string?)answer["stop"]);
        Assert.InRange((double)answer["x"]!["x"]!, 2, Math.Sqrt(5));
        Assert.Equal("2 < x", (string?)answer["requirements"]![0]!["text"]);
        Assert.Equal((double)answer["x"]!["x"]!, (double)answer["requirements"]![0]!["value"]!, 1e-12);
    }

    [SkippableFact]
    public void A_program_that_still_runs_when_the_time_is_up_is_ended()
    {
        NeedsUnix();
        const string Script = "echo $$ > id; exec sleep 999";
        var run = Spsa("minimize", "--start", "x=1", "--max-time", "2", "--json", "--", "sh", "-c", Script);
        Assert.Equal("time", (string?)run.Ends(1).Parsed["stop"]);
        Assert.All(Read("id").Split('\n').SkipLast(1), id => Assert.Null(new FileInfo($"/proc/{id}/exe").LinkTarget));
    }

    [SkippableFact]
    public void Flags_that_cannot_work_are_refused_together_before_anything_runs()
    {
        NeedsUnix();
        var errors = Spsa(
            "minimize", "--start", "x=1", "--duel", "--read", "(?<psnr>.+)", "--require", "psrn > 3", "--", "echo", "{instance}")
            .Ends(2).Errors;
        string[] expected = ["or --max-time", "A duel measures no single point", "Did you mean 'psnr'", "--instances FILE"];
        Assert.All(expected, text => Assert.Contains(text, errors));
    }

    // At 4.26 clauses for each variable about half can be satisfied, so both statuses come.
    private static string RandomClauses(Random draw)
    {
        string Literal() => FormattableString.Invariant($"{(draw.Next(2) == 0 ? "-" : "")}{draw.Next(1, 101)}");
        var clauses = Enumerable.Range(0, 426).Select(_ => $"{Literal()} {Literal()} {Literal()} 0\n");
        return "p cnf 100 426\n" + string.Concat(clauses);
    }
}
