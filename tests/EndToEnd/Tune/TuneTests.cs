using System.Text.Json.Nodes;

namespace Spsa.Rx.EndToEnd;

public class TuneTests : Workspace
{
    /// <summary>A noisy bowl about (1, 2) that notes each call. Its arguments are x, y and the seed.</summary>
    internal const string Bowl = """
        echo "$*" >> calls
        LC_ALL=C awk -v x="$1" -v y="$2" -v s="$3" 'BEGIN {
          printf "some chatter\n%.17g\n\n", (x - 1)^2 + 2 * (y - 2)^2 + 0.1 * sin(s + 1e4 * x)
        }'
        """;

    [Fact]
    public void A_formula_is_minimised_and_maximised_in_any_locale()
    {
        var low = Spsa(
            "minimize", "--start", "x=0.5,y=-2", "--budget", "1e3",
            "--formula", "(x - 1.5)^2 + (x + y)^2", "--noise", "0.01", "--json").Json;
        Assert.Equal(-1.5, (double)low["x"]!["y"]!, 0.02);
        Assert.Equal((1000, 0, "budget"), ((int)low["evaluations"]!, (int)low["failed"]!, (string)low["stop"]!));
        var high = Spsa(
            "maximize", "--params", "spsa-results/minimize/answer.csv", "--budget", "1000",
            "--formula", "-x^2 - (y - 4)^2", "--json").Json;
        Assert.Equal(4, (double)high["x"]!["y"]!, 1e-8);
        Assert.Contains("Maximising", Read("spsa-results/maximize/report.html"));
    }

    [Fact]
    public void The_result_says_how_much_better_than_the_start_it_is_and_which_parameters_mattered()
    {
        string[] command = ["minimize", "--start", "x=3,idle=7", "--budget", "600", "--formula", "(x - 1)^2", "--noise", "0.1"];
        var result = Spsa([.. command, "--json"]).Json;
        Assert.Equal(4, (double)result["improvement"]!["value"]!, 5 * (double)result["improvement"]!["standard_error"]!);
        Assert.Equal("[\"x\"]", result["mattered"]!.ToJsonString());
        Assert.Contains("clearly better than the start", Spsa(command).Ends(0).Output);
    }

    [SkippableFact]
    public void A_program_gets_its_values_as_arguments_and_as_JSON_and_no_shell_sees_them()
    {
        NeedsUnix();
        Write("p.csv", "name,start,type\nn,3,int\n=1+1,0.5,\n");
        var script = Write("f.sh", "echo \"$1 $2 $3\" >> calls; cat >> inputs; echo $1");
        Spsa("minimize", "--params", "p.csv", "--budget", "30", "--", "sh", script, "{n}", "{=1+1}:{seed}", "$(id);{z}").Ends(0);
        var inputs = Read("inputs").Trim().Split('\n').Select(line => JsonNode.Parse(line)!);
        var arguments = inputs.Select(input => $"{(long)input["n"]!} {input["=1+1"]}:{(int)input["seed"]!} $(id);{{z}}");
        Assert.Equal(arguments, Read("calls").Trim().Split('\n'));
        Assert.StartsWith("3 0.5:", Read("calls"));
        Assert.Contains("\n'=1+1,", Read("spsa-results/minimize/answer.csv"));
    }

    [SkippableFact]
    public void Crashes_timeouts_floods_and_nonsense_cost_only_their_evaluations()
    {
        NeedsUnix();
        var script = $"""
            case $(cat calls 2>/dev/null | wc -l) in
              8) echo >> calls; kill -SEGV $$;;
              15) echo >> calls; (sleep 300 & echo $! > orphan); sleep 300;;
              23) echo >> calls; echo 0,5; exit;;
              31) echo >> calls; echo nan; exit;;
              39) echo >> calls; yes;;
              47) head -c 20000000 /dev/zero | tr '\0' x | tee /dev/stderr; echo;;
            esac
            {Bowl}
            """;
        var result = Spsa(["minimize", "--start", "x=5,y=5", "--budget", "200", "--timeout", "4", "--json", .. Sh(script)]).Json;
        Assert.Equal(5, (int)result["failed"]!);
        Assert.Equal(2, (double)result["x"]!["y"]!, 0.1);
        Assert.Matches("^$|^Z", Launch("ps", "-o", "stat=", "-p", Read("orphan").Trim()).Wait().Output.Trim());
    }

    [SkippableFact]
    public void A_program_that_always_fails_stops_the_run_early_and_shows_its_error_output()
    {
        NeedsUnix();
        string[] program = ["--", "sh", "-c", "echo no licence >&2; exit 3"];
        var run = Spsa(["minimize", "--start", "x=1", "--budget", "1000", "--json", .. program]).Ends(1);
        Assert.Contains(
            "keeps failing. The last failure: The program ended with status 3. Its error output ends:\nno licence", run.Errors);
        Assert.InRange((int)run.Parsed["evaluations"]!, 20, 30);
        Assert.Equal((null, ""), (run.Parsed["x"], Read("spsa-results/minimize/answer.csv")));
    }

    [SkippableFact]
    public void Killed_at_twenty_random_moments_a_run_ends_bit_for_bit_as_an_unbroken_one()
    {
        NeedsUnix();
        var program = Sh("sleep 0.01\n" + Bowl);
        string[] Command(string journal) =>
            ["minimize", "--start", "x=5,y=5", "--budget", "500", "--jobs", "2", "--journal", journal, "--json", .. program];
        int Calls() => Lines("calls");
        var unbroken = Spsa(Command("a.jsonl")).Ends(0).Output;
        var moments = new Random(1);
        var command = Command("b.jsonl");
        for (var kill = 0; kill < 20; kill++)
        {
            var run = Start(command);
            var goal = Calls() + moments.Next(3, 12);
            Until(() => Calls() >= goal);
            Thread.Sleep(moments.Next(15));
            Assert.False(run.HasExited);
            run.Kill();
        }

        Assert.Equal(unbroken, Spsa(command).Ends(0).Output);
        Assert.InRange(Calls() - 500, 500, 500 + (20 * 2));
    }

    [SkippableFact]
    public void An_interruption_prints_the_answer_so_far_and_how_to_resume_and_the_journal_has_one_user()
    {
        NeedsUnix();
        string[] command = ["minimize", "--start", "x=5,y=5", "--budget", "1e6", "--journal", "j", "--json", .. Sh(Bowl)];
        var run = Start(command);
        Until(() => Read("calls").Length > 5000);
        Assert.Contains("in use", Spsa(command).Ends(2).Errors);
        Assert.Contains("run the same command again", run.Signal("INT").Ends(130).Errors);
        Assert.Equal(("cancelled", 0), ((string)run.Parsed["stop"]!, (int)run.Parsed["failed"]!));
        Assert.Equal(1, (double)run.Parsed["x"]!["x"]!, 0.2);
    }

    [SkippableFact]
    public void A_full_disk_stops_the_run_and_leaves_a_journal_that_carries_on()
    {
        NeedsUnix();
        string[] command =
            ["minimize", "--start", "x=5,y=5", "--budget", "300", "--formula", "x^2 + y^2", "--noise", "1", "--json"];

        // A limit on file size fails a write part-way, as a full disk does. The runtime's own code pages must not count as a
        // file.
        Variables["DOTNET_EnableWriteXorExecute"] = "0";
        string[] limited = ["-c", "trap '' XFSZ; ulimit -f 16; exec \"$@\"", "sh"];
        var cramped = Launch("sh", [.. limited, "dotnet", Tool, .. command, "--journal", "j"]).Ends(1);
        Assert.Contains("all before is safe", cramped.Errors);
        Assert.EndsWith("}\n", Read("j"));
        var unbroken = Spsa([.. command, "--journal", "unbroken"]).Ends(0);
        Assert.Equal(unbroken.Output, Spsa([.. command, "--journal", "j"]).Ends(0).Output);
        string Untimed(string name) => System.Text.RegularExpressions.Regex.Replace(Read(name), ",\"seconds\":[^,}]+", "");
        Assert.Equal(Untimed("unbroken"), Untimed("j"));
    }

    [Fact]
    public void Files_beyond_the_limits_and_an_unwritable_folder_are_refused_before_any_evaluation()
    {
        string Refusal(params string[] more) =>
            Spsa(["minimize", "--budget", "1e12", "--journal", "j", "--formula", "1", .. more]).Ends(2).Errors;
        Assert.Contains("limit of 8 MiB", Refusal("--params", Write("big.csv", new string('x', (8 << 20) + 1))));
        var rows = string.Concat(Enumerable.Range(0, 100_001).Select(i => $"x{i},1\n"));
        Assert.Contains("100,000", Refusal("--params", Write("many.csv", "name,start\n" + rows)));
        Assert.Contains("cannot be written here", Refusal("--start", "x=1", "--out", Write("a file", "")));
        Assert.Equal("", Read("j"));
    }

    [Fact]
    public void An_answer_at_a_bound_is_pointed_out_and_an_earlier_answer_is_kept()
    {
        var bounded = Write("p.csv", "name,start,min,max\nx,5,0,8\ny,5,0,8");
        var run = Spsa("minimize", "--params", bounded, "--budget", "200", "--formula", "(x - 9)^2 + (y - 2)^2");
        var errors = run.Ends(0).Errors;
        Assert.True(errors.Contains("'x' is at or near its max, 8") && !errors.Contains("'y'"), errors);
        var first = Read("spsa-results/minimize/answer.csv");
        Spsa("minimize", "--start", "z=1", "--budget", "9", "--formula", "z").Ends(0);
        var kept = Directory.GetFiles(Path.Combine(Folder, "spsa-results/minimize/earlier"), "*answer.csv");
        Assert.Equal(first, Read(Assert.Single(kept)));
    }

    [Fact]
    public void Bad_input_is_reported_together()
    {
        var errors = Spsa("minimize", "--start", "x=0,5", "--bugdet", "9", "--", "no-such-program").Ends(2).Errors;
        string[] mistakes = ["'5' is not name=number", "Did you mean '--budget'?", "no program 'no-such-program'"];
        Assert.All(mistakes, expected => Assert.Contains(expected, errors));
        var unknown = Spsa("minimize", "--start", "x=1", "--budget", "9", "--formula", "x + z").Ends(2);
        Assert.Contains("--formula:1:5: 'z' is not a variable", unknown.Errors);
    }

    /// <summary>The end of a command line, which runs a script on x, y and the seed.</summary>
    private string[] Sh(string script) => ["--", "sh", Write("f.sh", script), "{x}", "{y}", "{seed}"];
}
