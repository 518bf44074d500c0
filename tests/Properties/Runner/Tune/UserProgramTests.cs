using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Programs that are run once or kept running. The scripts are for sh, and need what Linux tells of a process.</summary>
public sealed class UserProgramTests : IDisposable
{
    // Each copy notes its process, and then runs the script's body with the request's x.
    private const string Loop = """echo $$ >> "$0/started"; while read -r line; do x=${line#*:}; x=${x%%,*}; """;

    private static readonly ParameterList X = new([new("x")], [0]);

    private readonly string folder = Directory.CreateTempSubdirectory("spsa").FullName;
    private readonly ConcurrentQueue<string> said = new();
    private readonly Complaints complaints = new();

    private string[] Started => File.ReadAllLines(Path.Combine(folder, "started"));

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [LinuxTheory]
    [InlineData("echo 42; echo '{\"pid\": 7}'; ", "echo epoch 1 loss 9; echo 5 >&2; echo $x; sleep 0.02; echo took 3 s", "")]
    [InlineData("sleep 0.1; echo 42; ", "printf '%s\\r\\n' $x", "")]
    [InlineData("", "echo $line; echo '{\"log\": \"fit\"}'; echo '{\"loss\": '$x'}'", "")]
    [InlineData("", "echo 7; echo '{\"epoch\": 1}'; echo '{\"loss\": '$x'}'; echo 8", "--value loss")]
    [InlineData("echo a=9; ", "echo a=$x; echo a=8 >&2; echo b=0", @"--read \ba=(?<a>\S+)\s+ --read b=(?<b>.+) --value a+b")]
    public async Task Other_output_is_never_taken_for_the_answer(string banner, string body, string flags)
    {
        await using var program = Persistent(body, flags, banner);
        Assert.Equal(["1", "2", "3", "4"], await Outcomes(program, 4));
        Assert.Single(Started);
    }

    [LinuxTheory]
    [InlineData("kill -9 $$", "status 137", 2)]
    [InlineData("printf 2; exit 3", "status 3", 2)]
    [InlineData("sleep 600", "its time-out", 2)]
    [InlineData("echo sorry; continue", "gave no answer", 2)]
    [InlineData("echo nan; continue", "one finite number", 1)]
    [InlineData("echo '{\"loss\": NaN}'; continue", "a finite number", 1)]
    [InlineData("echo 9; sleep 0.2", "Both '9' and '2'", 1)]
    [InlineData("echo 2; sleep 0.2; x=9", "Both '2' and '9'", 1)]
    public async Task A_mishap_costs_one_evaluation(string mishap, string expected, int starts)
    {
        await using var program = Persistent($"if [ $x = 2 ]; then {mishap}; fi; echo $x") with
        {
            Timeout = mishap == "sleep 600" ? TimeSpan.FromSeconds(2) : null,
        };
        var outcomes = await Outcomes(program, 4);
        Assert.Contains(expected, outcomes[1]);
        Assert.Equal(["1", "3", "4"], outcomes.Where((_, k) => k != 1));
        Assert.Equal(starts, Started.Length);
    }

    [LinuxFact]
    public async Task A_death_between_evaluations_costs_none()
    {
        await using var program = Persistent("echo $x");
        Assert.Equal(["1"], await Outcomes(program, 1));
        using var running = Process.GetProcessById(int.Parse(Started[0], CultureInfo.InvariantCulture));
        running.Kill();
        await running.WaitForExitAsync();
        Assert.Equal(["1", "2"], await Outcomes(program, 2));
        await using var brief = Persistent("echo $x; exit 1");
        Assert.Equal(["1", "2", "3"], await Outcomes(brief, 3));
    }

    [LinuxTheory]
    [InlineData("exec sed 's/.*/3/'", "flush=True")]
    [InlineData("while read -r line; do printf 3; done", "with a newline")]
    [InlineData("echo 3", "before it read its input")]
    [InlineData("yes 3", "without reading its input")]
    public async Task A_program_that_cannot_converse_is_diagnosed_with_no_timeout(string script, string expected)
    {
        await using var program = Program("--persistent", script)!;
        Assert.Contains(expected, (await Outcomes(program, 1))[0]);
    }

    [LinuxFact]
    public async Task A_slow_answer_is_waited_for_although_something_reads_on()
    {
        await using var program = Program("--persistent", $"cat | ({Loop} sleep 1.5; echo $x; done)")!;
        Assert.Equal(["1"], await Outcomes(program, 1));
    }

    [LinuxFact]
    public async Task Two_answers_are_noticed_although_something_reads_on()
    {
        await using var program = Program("--persistent", $"cat | ({Loop} echo 9; sleep 0.1; echo $x; done)")!;
        Assert.All(await Outcomes(program, 2), outcome => Assert.StartsWith("Both '9' and", outcome));
    }

    [LinuxFact]
    public async Task A_line_too_late_to_be_weighed_stops_all_reading()
    {
        const string Body = """echo $x; [ -e "$0/go" ] || (mkfifo "$0/go"; cat "$0/go"; echo 9; touch "$0/gone");""";
        await using var program = Program("--persistent", $"cat | ({Loop} {Body} done)")!;
        Assert.Equal(["1"], await Outcomes(program, 1));
        File.WriteAllText(Path.Combine(folder, "go"), "");
        await Until(() => File.Exists(Path.Combine(folder, "gone")));
        Assert.All(await Outcomes(program, 2), outcome => Assert.Contains("may have been misread", outcome));
    }

    [LinuxFact]
    public async Task A_request_that_overfills_the_pipe_does_not_block_the_timeout()
    {
        var start = Vec.Generate(20_000, i => i);
        var many = new ParameterList([.. start.Select(i => new Parameter($"p{i}"))], start);
        await using var program = Program("--persistent", "sleep 600")! with { Timeout = TimeSpan.FromSeconds(0.1) };
        var request = new Request(many, many.Start, [], default);
        var fault = await Assert.ThrowsAsync<EvaluationException>(() => program.Evaluate(request, default));
        Assert.Contains("does not read its input", fault.Message);
    }

    [LinuxFact]
    public async Task Each_job_has_one_copy_whose_input_is_closed_at_the_end_and_nothing_is_left()
    {
        const string Child = """sleep 600 & echo $! >> "$0/started"; """;
        var program = Program("--persistent", $"""{Child}{Loop} echo $x; done; echo >> "$0/closed" """)!;
        var jobs = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Outcomes(program, 30)));
        Assert.All(jobs, values => Assert.Equal(Enumerable.Range(1, 30).Select(x => $"{x}"), values));
        await program.DisposeAsync();
        Assert.Equal((6, 3), (Started.Length, File.ReadAllLines(Path.Combine(folder, "closed")).Length));
        await Until(() => Started.All(IsGone));
    }

    [LinuxFact]
    public async Task An_evaluation_under_way_is_ended_with_the_run()
    {
        var program = Persistent("""touch "$0/asked"; sleep 600""");
        var evaluation = Outcomes(program, 1);
        await Until(() => File.Exists(Path.Combine(folder, "asked")));
        await program.DisposeAsync();
        Assert.True(Started.All(IsGone));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => evaluation);
    }

    [LinuxTheory]
    [InlineData("--persistent", "echo {x}", "{x} cannot be filled in")]
    [InlineData("--persistent", "echo {plus.x}", "{plus.x} cannot be filled in")]
    [InlineData("--persistent", "echo {dir}", "{dir} cannot be filled in")]
    [InlineData("--persistent --template /bin/true", "cat", "no files")]
    [InlineData("--ok-exit 10;20", "cat", "'10;20' is no exit status")]
    [InlineData("--ok-exit 10,256", "cat", "'256' is no exit status")]
    public void Flags_that_cannot_work_are_refused(string flags, string script, string expected)
    {
        Program(flags, script);
        Assert.Contains(expected, complaints.Or(() => 0).FailToSeq().Single().Text);
    }

    [LinuxFact]
    public async Task The_statuses_that_are_named_mean_success_and_change_no_journal()
    {
        const string Script = "echo {x}; exit $(({x} * 10))";
        var program = Program("--ok-exit 10,20", Script)!;
        var outcomes = await Outcomes(program, 3);
        Assert.Equal(["1", "2"], outcomes[..2]);
        Assert.Contains("give --ok-exit 10,20,30.", outcomes[2]);
        Assert.DoesNotContain("--ok-exit", (await Outcomes(Program("", "echo no licence; exit 10")!, 1))[0]);
        Assert.Equal(Program("", Script)!.Identity, program.Identity);
    }

    [LinuxTheory]
    [InlineData("")]
    [InlineData("--persistent")]
    public async Task The_first_evaluation_is_shown_once_and_in_short(string flags)
    {
        var script = $"echo no such option; echo old flag >&2; {Loop} seq -f 'step %g' 20000; echo loss=$x; done";
        await using var program = Program($"{flags} --read loss=(?<loss>.+) --value 2*loss", script)!;
        Assert.Equal(["2", "4"], await Outcomes(program, 2));
        var shown = Assert.Single(said);
        Assert.StartsWith("The first evaluation gave 2, from loss = 1.\nIts output:\n  | no such option\n", shown);
        Assert.EndsWith("  | loss=1\nIts error output:\n  | old flag", shown);
        Assert.InRange(shown.Length, 0, 1000);
    }

    [LinuxTheory]
    [InlineData("a b/{x} {dir} 'c\" $HOME é")]
    [InlineData("-n")]
    public async Task An_instance_arrives_as_it_is_in_one_argument_in_a_template_and_in_the_JSON(string instance)
    {
        var template = Path.Combine(folder, "t");
        File.WriteAllText(template, "{instance}|${instance}|");
        var program = Program($"--template {template}", """printf '%s|' "$#" "$1" | cat - "$2" /dev/fd/3 > "$0/got"; echo 1""")!;
        program = program with { Arguments = ["-c", "exec 3<&0; " + program.Arguments[1], folder, "{instance}", "{dir}/t"] };
        await program.Evaluate(new(X, [1], [], default) { Instance = instance }, default);
        var got = File.ReadAllText(Path.Combine(folder, "got")).Split('|');
        Assert.Equal(["2", instance, instance, "${instance}"], got[..^1]);
        Assert.Equal(instance, (string?)System.Text.Json.Nodes.JsonNode.Parse(got[^1])!["instance"]);
    }

    [LinuxTheory]
    [InlineData("--value a", """echo '{"a": 2, "b": 5}'""")]
    [InlineData("--value a --read a=(?<a>.) --read b=(?<b>.)", "echo b=5; echo a=2")]
    [InlineData("--value a --persistent", """while read -r line; do echo '{"a": 2, "b": 5}'; done""")]
    public async Task Each_requirement_gets_an_output_from_the_numbers_read_and_the_parameters(string flags, string script)
    {
        await using var program = Program(flags, script)!;
        Request Needing(params string[] texts) =>
            new(X, [3], [], default) { Requirements = [.. texts.Select(text => RequirementText.Read(text, complaints)!)] };
        Assert.Equal(new(2, [5, 13]), await program.Evaluate(Needing("1 < b", "b * x >= a"), default));
        var fault = await Assert.ThrowsAsync<EvaluationException>(() => program.Evaluate(Needing("c > 1"), default));
        Assert.StartsWith("--require 'c > 1' needs 'c'", fault.Message);
    }

    [LinuxTheory]
    [InlineData("cnf/a b.cnf", true)]
    [InlineData("./é/uf20-01 - copy..cnf", true)]
    [InlineData("a;b", false)]
    [InlineData("$a", false)]
    [InlineData("it's", false)]
    [InlineData("-o", false)]
    [InlineData("a -o", false)]
    [InlineData("/a", false)]
    [InlineData("a /b", false)]
    [InlineData("a/../../b", false)]
    [InlineData("file:/a", false)]
    [InlineData("", false)]
    public void A_worker_spells_an_instance_only_if_it_is_a_plain_relative_path(string instance, bool isPlain)
    {
        var job = new Request(X, [1], [], default) { Instance = instance };
        Assert.Equal(isPlain, JobCheck.Objection(Program("", "solve {instance}")!, job, onlyDuels: false) is null);
        Assert.Null(JobCheck.Objection(Program("", "solve")!, job, onlyDuels: false));
    }

    [LinuxFact]
    public void A_worker_refuses_a_job_that_its_program_could_only_misread()
    {
        var program = Program("--read a=(?<a>.)", "solve {instance}")!;
        var job = new Request(X, [1], [], default);
        Assert.Null(JobCheck.Objection(program, job, onlyDuels: false));
        job = job with { Parameters = new([new("instance")], [0]) };
        Assert.Null(JobCheck.Objection(program, job, onlyDuels: false));
        Assert.Contains("Rename", JobCheck.Objection(program, job with { Instance = "a" }, onlyDuels: false));
        var requirements = new JobRequirements(program.Reader);
        Assert.Equal(2, Assert.Single(requirements.Read(["a + x < 2"], X)).Requirement.Limit);
        Assert.All(["b < 2", "a <", ""], text => Assert.Throws<EvaluationException>(() => requirements.Read([text], X)));
    }

    // The values for x = 1, 2 and so on, or why there was none.
    private static async Task<string[]> Outcomes(UserProgram program, int count)
    {
        List<string> outcomes = [];
        foreach (var x in Enumerable.Range(1, count))
        {
            try
            {
                var outcome = await program.Evaluate(new(X, [x], [], default), default).WaitAsync(TimeSpan.FromMinutes(1));
                outcomes.Add($"{outcome.Value}");
            }
            catch (EvaluationException fault)
            {
                outcomes.Add(fault.Message);
            }
        }

        return [.. outcomes];
    }

    private static async Task Until(Func<bool> happened)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!happened())
        {
            await Task.Delay(10, patience.Token);
        }
    }

    // An orphan that has ended may stay listed, but has no program.
    private static bool IsGone(string process) => new FileInfo($"/proc/{process}/exe").LinkTarget is null;

    private UserProgram Persistent(string body, string flags = "", string banner = "") =>
        Program($"--persistent {flags}", $"{banner}{Loop}{body}; done")!;

    private UserProgram? Program(string options, string script)
    {
        var flags = new ProgramFlags();
        var command = Flags.Command("minimize", "", "", flags.All, flags.Command);
        var words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var parsed = command.Parse([.. words, "--", "sh", "-c", script, folder]);
        return flags.Read(parsed, folder, X.Names, complaints) is { } found ? found with { First = new(said.Enqueue) } : null;
    }

    private sealed class LinuxFactAttribute : FactAttribute
    {
        public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This test needs Linux.";
    }

    private sealed class LinuxTheoryAttribute : TheoryAttribute
    {
        public LinuxTheoryAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This test needs Linux.";
    }
}
