using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Spsa.Rx.EndToEnd;

public partial class SimulateTests : Workspace
{
    internal const string Pair = """
        method = "dspg"
        steps = 2000
        runs = 5
        radius = 0.1
        gain = 0.02
        objective = "exp(x) - x + exp(y) - y"
        links = { delivery = 0.5, delay = { kind = "pareto", scale = 2, shape = 2.5 } }
        [[agent]]
        name = "a"
        variables = { x = 1.0 }
        [[agent]]
        name = "b"
        variables = { y = -1.0 }
        rate = 0.9

        """;

    internal const string NoisySweep =
        "noise = { sd = 0.01 }\n" + Pair + "[sweep]\nradius = [0.1, 1.0]\n\"links.delivery\" = [0.3, 0.9]";

    [Theory]
    [InlineData("dspg.toml", 1e-10)]
    [InlineData("sensors.toml", 0.01)]
    [InlineData("consensus.toml", 0.2)]
    [InlineData("power-control.toml", 0.2)]
    // Noise walks the mean by 0.02 · 0.05 · √(5000 · 12 · 0.7) / 6; this is five of those, times √6.
    [InlineData("averaging.toml", 0.42)]
    [InlineData("partition.toml", 1e-6)]
    public void Every_run_of_an_example_finds_the_optimum(string example, double within) =>
        Assert.All(Spsa("simulate", Example(example), "--json").Json["cells"]!.AsArray(), cell =>
        {
            Assert.Equal(0, (int)cell!["diverged"]!);
            Assert.Equal(0, (int)cell["unsettled"]!);
            Assert.InRange((double)cell["worst"]!, 0, within);
        });

    [Fact]
    public void Agents_end_at_the_known_bias_whether_they_minimise_or_maximise_the_negative()
    {
        var flipped = "goal = 'maximize'\n" + Pair.Replace("exp(x) - x + exp(y) - y", "x - exp(x) + y - exp(y)");
        var bias = -Math.Log(Math.Sinh(0.1) / 0.1);
        Assert.All([Pair, flipped], scenario =>
        {
            var cell = Spsa("simulate", Write("s.toml", scenario), "--json").Json["cells"]![0]!;
            Assert.Equal(bias, (double)cell["mean"]!["y"]!, 1e-12);
        });
    }

    [Fact]
    public void The_number_of_jobs_changes_no_number()
    {
        var scenario = Write("s.toml", NoisySweep);
        var one = Spsa("simulate", scenario, "--jobs", "1", "--out", "one", "--json").Ends(0);
        Assert.Equal(one.Output, Spsa("simulate", scenario, "--jobs", "2", "--out", "two", "--json").Output);
        string[] files = ["results.csv", "convergence.csv", "report.html"];
        Assert.All(files, file => Assert.Equal(Read($"one/{file}"), Read($"two/{file}")));
        Assert.Equal(1 + (4 * 5 * 2), Read("one/results.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
        Assert.StartsWith("radius,links.delivery,run,diverged,variable,value", Read("one/results.csv"));
        Assert.True((double)one.Json["cells"]![0]!["sd"]!["x"]! > 0);
    }

    [Theory]
    [InlineData("x^2 + y^2", "")]
    [InlineData("x^4 + y^4 + exp(x)", "")]
    [InlineData("abs(x) + abs(y)", "limit = 3")]
    public void Runs_that_diverge_are_counted_and_not_averaged(string objective, string limit)
    {
        var scenario = $"{limit}\n{Pair.Replace("exp(x) - x + exp(y) - y", objective)}[sweep]\ngain = [0.01, 5]";
        var run = Spsa("simulate", Write("s.toml", scenario), "--json");
        var cells = run.Json["cells"]!.AsArray();
        Assert.Equal([0, 5], cells.Select(cell => (int)cell!["diverged"]!));
        Assert.Null(cells[1]!["mean"]!["x"]);
        Assert.Contains("5 of 10 runs diverged", run.Errors);
        Assert.Contains("5 of 10 runs diverged", Read("spsa-results/s/report.html"));
    }

    [Fact]
    public void Runs_that_are_unsettled_are_counted_and_explained()
    {
        var run = Spsa("simulate", Write("s.toml", $"{Pair}[sweep]\ngain = [0.1, 1e-9]"), "--json").Ends(0);
        Assert.Equal([0, 5], run.Json["cells"]!.AsArray().Select(cell => (int)cell!["unsettled"]!));
        Assert.Contains("5 of 10 runs are unsettled", run.Errors);
        Assert.Contains("5 of 10 runs are unsettled", Read("spsa-results/s/report.html"));
    }

    [SkippableFact]
    public void An_interruption_keeps_the_finished_cells()
    {
        NeedsUnix();
        var run = Start("simulate", Write("s.toml", Pair + "[sweep]\nsteps = [10, 1e11]"), "--json", "--jobs", "1");
        Until(() => Directory.Exists(Path.Combine(Folder, "spsa-results")));
        Thread.Sleep(3000);
        Assert.Equal(10, (int)Assert.Single(run.Signal("INT").Ends(130).Parsed["cells"]!.AsArray())!["settings"]!["steps"]!);
        Assert.Contains("1 of 2 cells finished", Read("spsa-results/s/report.html"));
    }

    [Fact]
    public void All_mistakes_are_reported_together_before_anything_runs()
    {
        var bad = Pair.Replace("runs", "rusn").Replace("0.5", "1.5").Replace("- y\"", "- z\"").Replace("{ y =", "{ x = 2, y =");
        var run = Spsa("simulate", Write("s.toml", bad)).Ends(2);
        var places = run.Errors.Trim().Split('\n').Select(line => line.Split(": ")[0]);
        Assert.Equal(["s.toml:3:1", "s.toml:6:36", "s.toml:7:22", "s.toml:13:15"], places);
        Assert.Equal("", run.Output);
        Assert.False(Directory.Exists(Path.Combine(Folder, "spsa-results")));
    }

    [Fact]
    public void A_missing_file_a_bad_flag_and_an_unwritable_folder_are_bad_input()
    {
        Assert.Contains("no such file", Spsa("simulate", "absent.toml").Ends(2).Errors);
        Assert.Contains("--jobs is '0'", Spsa("simulate", Write("s.toml", Pair), "--jobs", "0").Ends(2).Errors);
        var endless = Write("s.toml", Pair.Replace("2000", "1e12"));
        Assert.Contains("--out", Spsa("simulate", endless, "--out", "s.toml/inside").Ends(2).Errors);
        Assert.Contains("8 MiB", Spsa("simulate", Write("big.toml", new string('#', 9 << 20))).Ends(2).Errors);
    }

    [Fact]
    public void Names_stay_text_in_the_table_the_report_and_a_spreadsheet()
    {
        var scenario = Pair
            .Replace("\"a\"", "\"<b>x</b>\\u0007\"")
            .Replace("{ x = 1.0 }", "{ x = 1.0, '=1+1' = 0, '[red]a,\"b' = 0 }");
        Assert.Contains("[red]a,\"b", Spsa("simulate", Write("s.toml", scenario), "--out", "o").Ends(0).Output);
        Assert.Contains(",'=1+1,", Read("o/results.csv"));
        Assert.Contains(",\"[red]a,\"\"b\",", Read("o/results.csv"));
        var report = Read("o/report.html");
        Assert.DoesNotContain("<b>", report);
        var drawings = Images().Matches(report)
            .Select(image => Convert.FromBase64String(image.Groups[1].Value))
            .Select(bytes => XDocument.Parse(Encoding.UTF8.GetString(bytes)));
        Assert.Contains(drawings, svg => svg.Root!.Value.Contains("<b>x</b>"));
    }

    [GeneratedRegex("src=\"data:image/svg\\+xml;base64,([^\"]*)\"")]
    private static partial Regex Images();
}
