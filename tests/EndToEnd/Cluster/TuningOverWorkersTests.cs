namespace Spsa.Rx.EndToEnd;

public class TuningOverWorkersTests : ClusterWorkspace
{
    [SkippableFact]
    public async Task Three_workers_give_the_local_answer_bit_for_bit_although_a_worker_the_server_and_the_run_are_killed()
    {
        var server = Server();
        string[] run = ["minimize", "--start", "x=5,y=5", "--budget", "400", "--seed", "7", "--batch", "6", "--json"];
        string[] program = ["--", "sh", Write("f.sh", "sleep 0.02\n" + TuneTests.Bowl), "{x}", "{y}", "{seed}"];
        string[] remote = [.. run, "--journal", "j", "--nats", Url, "--queue", "q"];
        var coordinator = Start(remote);
        Until(() => coordinator.Errors.Contains("No worker takes evaluation jobs"));
        var workers = Enumerable.Range(0, 3).Select(_ => Start(["worker", "--nats", Url, "--queue", "q", .. program])).ToList();
        void After(int calls, Child victim)
        {
            Until(() => Lines("calls") >= calls);
            Assert.False(coordinator.HasExited);
            victim.Kill();
        }

        After(70, workers[0]);
        After(150, coordinator);

        // A job that the dead run left with a dead worker, or whose result it never took, goes after the acknowledgement wait.
        Until(() => JobsHeld().Result == 0);
        coordinator = Start(remote);
        After(250, server);
        Server();
        var answer = coordinator.Ends(0).Output;
        var calls = Lines("calls");
        Assert.Equal(Spsa([.. run, "--jobs", "4", .. program]).Ends(0).Output, answer);
        Assert.InRange(calls, 400, 400 + (3 * 14));
        Assert.Equal(0, await JobsHeld());
    }

    [SkippableFact]
    public void A_worker_learns_the_instances_and_the_requirements_from_the_run_and_gives_the_local_answer()
    {
        Server();
        string[] run =
        [
            "minimize", "--start", "x=5", "--budget", "40", "--batch", "2", "--json",
            "--instances", Write("list", "a/b c\nd\n"), "--require", "size >= 6",
        ];
        const string Script = """BEGIN { print "loss", {x} * {x}, "size", {x} + length(ARGV[1]) }""";
        string[] program =
        [
            "--read", @"loss (?<loss>\S+) size (?<size>\S+)", "--value", "loss",
            "--", "env", "LC_ALL=C", "awk", Script, "{instance}",
        ];
        Worker("q", program);
        var remote = Spsa([.. run, "--nats", Url, "--queue", "q"]);
        Assert.Equal((double)remote.Json["x"]!["x"]! + 3, (double)remote.Json["requirements"]![0]!["value"]!, 1e-4);
        Assert.Equal(Spsa([.. run, "--jobs", "2", .. program]).Output, remote.Output);
    }
}
