using NATS.Client.JetStream;
using Spsa.Rx.Nats;

namespace Spsa.Rx.EndToEnd;

public class QueueTests : ClusterWorkspace
{
    [SkippableFact]
    public async Task An_evaluation_longer_than_the_acknowledgement_wait_runs_once_and_a_finished_run_leaves_no_jobs()
    {
        Server();
        Worker("q", "--jobs", "2", "--", "sh", "-c", "echo >> calls; sleep 11; echo 3");
        var run = Spsa("minimize", "--start", "x=1", "--budget", "1", "--nats", Url, "--queue", "q", "--json");
        Assert.Equal(3, (double)run.Json["value"]!);
        Assert.Equal((1, 0), (Lines("calls"), await JobsHeld()));
    }

    [SkippableFact]
    public async Task Two_sweeps_at_once_over_two_workers_give_the_local_numbers()
    {
        Server();
        string[] files =
        [
            Write("a.toml", SimulateTests.NoisySweep),
            Write("b.toml", "seed = 2\n" + SimulateTests.NoisySweep + "\ngain = [0.02, 50]"),
        ];
        var workers = new[] { Worker("a.* >"), Worker("a.* >") };
        string[] queue = ["--nats", Url, "--queue", "a.* >"];
        var remote = Array.ConvertAll(files, file => Start(["simulate", file, .. queue, "--json", "--out", $"remote {file}"]));
        Assert.All(files.Zip(remote), pair =>
        {
            var (file, run) = pair;
            Assert.Equal(Spsa("simulate", file, "--json", "--out", "local").Ends(0).Output, run.Ends(0).Output);
            Assert.Equal(Read("local/results.csv"), Read($"remote {file}/results.csv"));
            Assert.Equal(Read("local/convergence.csv"), Read($"remote {file}/convergence.csv"));
        });
        Assert.Equal(60, workers.Sum(worker => (int)worker.Signal("INT").Ends(130).Parsed["runs"]!));
        Assert.Equal(0, await JobsHeld());
    }

    [SkippableFact]
    public async Task An_interrupted_run_withdraws_its_jobs_and_the_worker_ends_the_one_under_way()
    {
        Server();
        Worker("q", "--", "sh", "-c", "echo $$ >> calls; exec sleep 300");
        var run = Start("minimize", "--start", "x=1,y=1", "--budget", "50", "--nats", Url, "--queue", "q");
        Until(() => Lines("calls") == 1);
        run.Signal("INT").Ends(130);
        Assert.Equal(0, await JobsHeld());
        Until(() => Launch("ps", "-p", Read("calls").Trim()).Wait().Status != 0);
    }

    [SkippableFact]
    public void A_worker_ends_the_job_of_a_run_that_was_killed()
    {
        Server();
        Worker("q", "--", "sh", "-c", "echo $$ >> calls; exec sleep 300");
        var run = Start("minimize", "--start", "x=1", "--budget", "50", "--nats", Url, "--queue", "q");
        Until(() => Lines("calls") == 1);
        run.Kill();
        Until(() => !Directory.Exists($"/proc/{Read("calls").Trim()}") && JobsHeld().Result == 0);
        Assert.Equal(1, Lines("calls"));
    }

    [SkippableFact]
    public async Task Runs_that_share_a_server_or_a_queue_each_get_their_local_answer_failures_and_all()
    {
        Server();
        await using var connection = Connect();
        using var stop = new CancellationTokenSource();
        static double Shifted(Vec x, Seed seed, int by) => seed.Uniform(1) < 0.05
            ? throw new InvalidOperationException("Unlucky.")
            : Math.Pow(x[0] - by, 2) + (seed.Uniform(2) * x[1] * x[1]);
        async Task Serve(string queue, int by)
        {
            var worker = await Nats.Worker.JoinAsync(connection, queue);
            await worker.ServeAsync((job, _) => Task.FromResult(Shifted(job.X, job.Seed, by)), stop.Token);
        }

        async Task Check(string queue, int by, long seed)
        {
            await using var coordinator = await Coordinator.JoinAsync(connection, queue);
            var options = new OptimizeOptions { Budget = 200, Seed = seed, Jobs = 8 };
            var local = Optimize.Minimize((x, luck) => Shifted(x, luck, by), [0, 1], options);
            Assert.Equal(local, await Optimize.MinimizeAsync(coordinator.Objective(), [0, 1], options));
        }

        var serving = Task.WhenAll(Serve("a.b", 1), Serve("a.*", 2));
        var checking = Task.WhenAll(Check("a.b", 1, seed: 1), Check("a.b", 1, seed: 2), Check("a.*", 2, seed: 1));
        await checking.WaitAsync(Child.Patience);
        Assert.Equal(0, await JobsHeld());
        await stop.CancelAsync();
        await serving;
    }

    [SkippableFact]
    public async Task A_worker_counts_and_drops_bad_jobs_and_runs_nothing_for_them()
    {
        Server();
        var worker = Worker("q", "--", "sh", "-c", "echo >> calls; echo 1");
        await using var connection = Connect();
        static string Job(string x, string names = "[\"x\"]", string run = "r", int version = 1)
        {
            var job = $$"""{"x":{{x}},"seed":1,"names":{{names}},"whole":[false]}""";
            return $$$"""{"version":{{{version}}},"run":"{{{run}}}","body":{"id":1,"job":{{{job}}} }}""";
        }

        string[] bad =
        [
            "?", Job("[\"; touch calls\"]"), Job("[1,2]"), Job("[\"Infinity\"]"),
            Job("[1]", names: "[null]"), Job("[1]", run: "other"), Job("[1]", version: 9),
        ];

        // The last is sound, but its run is gone.
        foreach (var job in bad.Append(Job("[1]")))
        {
            await new NatsJSContext(connection).PublishAsync("spsa.jobs.q.evaluation.r.1", job);
        }

        Until(() => JobsHeld().Result == 0);
        Assert.Equal((bad.Length, 0), ((int)worker.Signal("INT").Ends(130).Parsed["dropped"]!, Lines("calls")));
    }

    [SkippableFact]
    public async Task A_result_that_does_not_fit_is_dropped_and_the_job_is_run_again()
    {
        Server();
        await using var connection = Connect();
        await using var coordinator = await Coordinator.JoinAsync(connection, "q");
        using var stop = new CancellationTokenSource(Child.Patience);
        var length = 0;
        var worker = await Nats.Worker.JoinAsync(connection, "q");
        var serving = worker.ServeAsync<string, int[]>("k", _ => true, (_, _) => Task.FromResult(new int[++length]), stop.Token);
        Assert.Equal(2, (await coordinator.SubmitAsync<string, int[]>("k", "job", result => result[1] == 0, stop.Token)).Length);
        Assert.Equal(1, coordinator.Dropped);
        var oversized = new string('x', 1 << 20);
        await Assert.ThrowsAsync<IOException>(() => coordinator.SubmitAsync<string, int[]>("k", oversized, _ => true));
        await stop.CancelAsync();
        await serving;
    }
}
