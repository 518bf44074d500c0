namespace Spsa.Rx.EndToEnd;

/// <summary>What the tool assumes of signals, processes and disks.</summary>
public class SystemTests : Workspace
{
    private static readonly string[] Once = ["minimize", "--start", "x=1", "--budget", "1", "--json"];

    [SkippableFact]
    public void A_broken_pipe_ends_a_programs_writer_as_in_a_shell()
    {
        NeedsUnix();
        var run = Spsa([.. Once, "--timeout", "20", "--", "sh", "-c", "while :; do echo 1.5; done | head -n 1"]);
        Assert.Equal(1.5, (double)run.Json["value"]!);
    }

    [SkippableFact]
    public void A_hang_up_ends_the_program_unless_the_tool_runs_under_nohup()
    {
        NeedsUnix();
        string[] command = [Tool, .. Once, "--", "sh", "-c", "echo $$ >> pids; while [ ! -e go ]; do sleep 0.05; done; echo 2"];
        var plain = Launch("env", ["--default-signal=HUP", "dotnet", .. command]);
        Until(() => Lines("pids") == 1);
        plain.Signal("HUP").Ends(130);
        AssertEnded(Read("pids"));

        var kept = Launch("nohup", ["dotnet", .. command]);
        Until(() => Lines("pids") == 2);
        kept.Signal("HUP");
        Write("go", "");
        Assert.Equal(2, (double)kept.Json["value"]!);
    }

    [SkippableFact]
    public void The_answer_is_saved_even_if_nothing_can_be_printed()
    {
        Skip.IfNot(File.Exists("/dev/full"), "This test needs a device that refuses all writes.");
        string[] command = ["dotnet", Tool, .. Once, "--formula", "x", "--out", "."];
        Launch("sh", ["-c", "exec \"$@\" > /dev/full 2>&1", "sh", .. command]).Ends(1);
        Assert.Contains("x,1,", Read("answer.csv"));
    }

    [SkippableFact]
    public void A_limit_on_file_size_costs_only_the_files_that_pass_it_and_each_is_named()
    {
        NeedsUnix();

        // Otherwise .NET keeps its compiled code in a file, and cannot start under so low a limit.
        Variables["DOTNET_EnableWriteXorExecute"] = "0";
        string[] command = ["minimize", "--start", "x=1", "--budget", "500", "--formula", "x^2", "--noise", "1"];
        string[] files = ["--journal", "j", "--out", "."];
        var run = Launch("sh", ["-c", "ulimit -f 8; exec \"$@\"", "sh", "dotnet", Tool, .. command, .. files]).Ends(1);
        Assert.Contains("Value ", run.Output);
        Assert.Contains("report.html: The file could not be written. It is over the limit", run.Errors);
        Assert.Contains("The journal cannot be written", run.Errors);
        Assert.StartsWith("name,start", Read("answer.csv"));
    }

    [SkippableFact]
    public void A_program_that_writes_over_the_parameter_file_does_not_destroy_it()
    {
        NeedsUnix();
        const string Parameters = "name,start\nx,1\n";
        string[] command = ["minimize", "--params", Write("p.csv", Parameters), "--budget", "1", "--out", "."];
        string[] program = ["--", "sh", "-c", "echo > p.csv; echo 1"];
        var run = Spsa([.. command, .. program]).Ends(0);
        Assert.Contains("changed during the run. It is kept as it was read, in ./params/p.csv", run.Errors);
        Assert.Contains("kept in ./params/p.csv", Spsa([.. command, .. program]).Ends(2).Errors);
        Assert.Equal(Parameters, Read("params/p.csv"));
    }

    [SkippableFact]
    public void When_one_descendant_cannot_be_killed_the_rest_are_and_the_time_out_is_named()
    {
        // The first call, with which .NET begins to end the tree, is refused.
        var run = Traced(
            ["-e", "trace=kill", "-e", "inject=kill:error=EPERM:when=1"],
            [.. Once, "--timeout", "2", "--", "sh", "-c", "sleep 300 & echo $! > pid; wait"]);
        Assert.Contains("its time-out", run.Ends(1).Errors);
        AssertEnded(Read("pid"));
    }

    [SkippableFact]
    public void A_failed_sync_is_reported_and_a_new_journals_folder_is_synced()
    {
        string[] failingSync = ["-e", "trace=fsync", "-e", "inject=fsync:error=EIO"];
        var run = Traced(failingSync, [.. Once, "--formula", "x", "--journal", "j"]).Ends(1);
        Assert.Contains("The disk did not take it", run.Errors);
        Traced(["-y", "-e", "trace=fsync"], [.. Once, "--formula", "x", "--journal", "new/j"]).Ends(0);
        Assert.Matches(@"fsync\(\d+<[^>]*/new>\)", Read("trace"));
    }

    private Child Traced(string[] options, string[] command)
    {
        Skip.If(Launch(Installed("strace"), "-o", "trace", "true").Wait().Status != 0, "This system does not let strace trace.");
        return Launch("strace", ["-f", "-o", "trace", .. options, "dotnet", Tool, .. command]);
    }

    private void AssertEnded(string pid) =>
        Until(() => Launch("ps", "-o", "stat=", "-p", pid.Trim()).Wait().Output.Trim() is "" or ['Z', ..]);
}
