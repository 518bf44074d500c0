namespace Spsa.Rx.EndToEnd;

/// <summary>Programs as they are: templates, patterns and duels.</summary>
public class ProgramTests : ClusterWorkspace
{
    private const string Results = "spsa-results/minimize";

    [SkippableFact]
    public void The_circuit_example_meets_its_target()
    {
        Installed("ngspice");
        var result = Spsa(
            "minimize", "--params", Example("circuit/components.csv"), "--budget", "600", "--json",
            "--template", Example("circuit/ladder.cir"), "--read", @"score = (?<score>\S+)",
            "--", "ngspice", "-b", "{dir}/ladder.cir").Json;
        Assert.InRange((double)result["value"]!, 0, 0.01);
    }

    [SkippableFact]
    public void The_compressor_example_runs()
    {
        const string Settings = "--zstd=strategy={strategy},chainLog={chainLog},hashLog={hashLog},"
            + "searchLog={searchLog},minMatch={minMatch},targetLength={targetLength}";
        var result = Spsa(
            "minimize", "--params", Example("zstd/settings.csv"), "--budget", "30", "--json",
            "--read", @"=> +(?<bytes>\d+) B", "--value", "bytes / 1e6 + seconds / 2",
            "--", Installed("zstd"), "-vv", Settings, Example("fitting/readings.csv"), "-o", "{dir}/out").Json;
        Assert.Equal((30, 0), ((int)result["evaluations"]!, (int)result["failed"]!));
        Assert.Equal([Path.Combine(Folder, Results, "params")], Directory.GetDirectories(Path.Combine(Folder, Results)));
    }

    [SkippableFact]
    public void A_template_keeps_all_but_its_placeholders_and_the_last_few_failures_are_kept()
    {
        NeedsUnix();
        File.WriteAllBytes(Path.Combine(Folder, "in.cfg"), [.. "caf"u8, 0xE9, .. " {x} {other} {{x}} ${x}\r\n"u8]);
        var run = Spsa(
            "minimize", "--start", "x=3", "--budget", "9", "--jobs", "2", "--template", "in.cfg", "--read", "loss (?<l>.+)",
            "--", "sh", "-c", "dir=Lost; echo ${dir}; cp \"$0\"/in.cfg \"$0\"/made", "{dir}").Ends(1);
        Assert.Contains("matches nothing. Its output ends:\nLost", run.Errors);
        var kept = Directory.GetDirectories(Path.Combine(Folder, Results, "failed"));
        Assert.Equal(5, kept.Length);
        string[] files = ["in.cfg", "made", "stderr.txt", "stdin.json", "stdout.txt"];
        Assert.All(kept, folder => Assert.Equal(files, Directory.GetFiles(folder).Select(Path.GetFileName).Order()));
        var made = File.ReadAllText(Path.Combine(kept[0], "made"), System.Text.Encoding.Latin1);
        Assert.Matches(@"^café ([\d.]+) \{other\} \{\1\} \$\{x\}\r\n$", made);
        Assert.Single(Directory.GetDirectories(Path.Combine(Folder, Results)));
    }

    [SkippableFact]
    public void A_changed_template_is_another_problem()
    {
        NeedsUnix();
        Child With(string text) => Spsa(
            "minimize", "--start", "x=3", "--budget", "3", "--journal", "j", "--template", Write("t", text),
            "--", "cat", "{dir}/t");
        With("{x}").Ends(0);
        Assert.Contains("--after", With("-{x}").Ends(2).Errors);
    }

    [SkippableFact]
    public void Duels_of_an_engines_parameters_give_the_same_answer_over_a_worker_and_it_is_written_as_it_came()
    {
        Server();
        Write("match.awk", """
            BEGIN {
              for (i = 1; i < ARGC; i++) {
                split(ARGV[i], part, "=")
                side = part[1] ~ /^first/ ? -1 : 1
                best = part[1] ~ /Level/ ? 15 : -9
                lead += side * (part[2] - best)^2
              }
              printf "Score of a vs b: %d - %d - %d\n", (lead > 0), (lead < 0), (lead == 0)
            }
            """);
        var parameters = Write("p.txt", "Pawn[0][1],-4,-20,20,3,0.002\nSkill Level,7,0,20,3,0.002\n");
        string[] run = ["maximize", "--duel", "--params", parameters, "--budget", "150", "--batch", "2", "--json"];
        string[] program =
        [
            "--template", "match.awk", "--read", @": (?<wins>\d+) - (?<losses>\d+)", "--value", "wins - losses",
            "--", "awk", "-f", "{dir}/match.awk", "first.{each.name}={each.plus}", "second.{each.name}={each.minus}",
        ];
        var local = Spsa([.. run, .. program]).Ends(0);
        Assert.Equal((1, 1.0), (Times(local, "r_end is not needed"), (double)local.Parsed["improvement"]!["value"]!));
        var x = local.Parsed["x"]!;
        Assert.Equal(
            $"Pawn[0][1],{x["Pawn[0][1]"]},-20,20,3,0.002\nSkill Level,{x["Skill Level"]},0,20,3,0.002\n",
            Read("spsa-results/maximize/answer.fishtest.txt"));
        Worker("q", program);
        Assert.Equal(local.Output, Spsa([.. run, "--nats", Url, "--queue", "q"]).Ends(0).Output);
        var oddName = Spsa("maximize", "--duel", "--start", "a;b=1", "--budget", "1", "--nats", Url, "--queue", "q").Ends(1);
        Assert.Contains("does not put the name", oddName.Errors);
    }

    [SkippableFact]
    public void A_persistent_program_that_is_killed_midway_costs_one_evaluation()
    {
        const string Script = """
            echo $$ >> started
            echo "Version 3.1"
            while read -r line; do
              x=${line#*:}
              echo >> calls
              if [ "$(wc -l < calls)" -ge 30 ] && mkdir once 2> /dev/null; then echo $$ > victim; sleep 600; fi
              LC_ALL=C awk "BEGIN { print (${x%%,*} - 3) ^ 2 }"
            done
            """;
        NeedsUnix();
        var run = Start(
            "minimize", "--start", "x=1", "--budget", "60", "--jobs", "2", "--journal", "j", "--json", "--persistent",
            "--", "sh", Write("f.sh", Script));
        Until(() => Lines("victim") == 1 || run.HasExited);
        Launch("sh", "-c", "kill -9 $(cat victim)").Ends(0);
        Assert.Equal(1, (int)run.Json["failed"]!);
        Assert.Equal(3, (double)run.Json["x"]!["x"]!, 0.01);
        Assert.InRange(Lines("started"), 2, 3);
        Assert.Contains("  | Version 3.1", run.Errors);
    }

    [SkippableFact]
    public void The_persistent_example_gives_the_same_answer_on_a_worker()
    {
        Server();
        string[] run = ["minimize", "--start", "slope=1,offset=0", "--budget", "100", "--batch", "2", "--json"];
        string[] program = ["--persistent", "--jobs", "2", "--", Installed("python3"), Example("persistent/fit.py")];
        var local = Spsa([.. run, .. program]);
        Assert.Equal(3, (double)local.Json["x"]!["slope"]!, 0.1);
        var worker = Worker("q", program);
        Assert.Equal(local.Output, Spsa([.. run, "--nats", Url, "--queue", "q"]).Ends(0).Output);
        Assert.Equal(1, Times(worker.Signal("INT").Ends(130), "The first evaluation gave"));
    }

    [SkippableFact]
    public void A_duel_arrives_as_JSON()
    {
        NeedsUnix();
        Spsa(
            "minimize", "--duel", "--start", "x=1", "--budget", "1",
            "--", "sh", "-c", "cat > input; echo $0 $1 $2 > arguments; echo 0", "{plus.x}", "{minus.x}", "{seed}").Ends(0);
        var input = System.Text.Json.Nodes.JsonNode.Parse(Read("input"))!;
        Assert.Equal($"{input["plus"]!["x"]} {input["minus"]!["x"]} {input["seed"]}\n", Read("arguments"));
    }
}
