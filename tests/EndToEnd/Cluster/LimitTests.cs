using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace Spsa.Rx.EndToEnd;

public class LimitTests : ClusterWorkspace
{
    [SkippableFact]
    public async Task A_worker_keeps_to_the_servers_limit_of_jobs_under_way()
    {
        Configured("jetstream { limits { max_ack_pending: 1234 } }");
        var worker = Worker("q", "--", "echo", "3");
        Spsa([.. Run, "--nats", Url]).Ends(0);
        await using var connection = Connect();
        var consumer = await new NatsJSContext(connection).GetConsumerAsync("spsa-jobs-q", "evaluation");
        Assert.Equal(1234, consumer.Info.Config.MaxAckPending);
        Assert.Equal(1, Times(worker, "to 1234 of each kind"));
    }

    [SkippableFact]
    public async Task A_full_store_is_reported_once_and_the_run_goes_on_when_there_is_room()
    {
        Configured("jetstream { max_file_store: 10000 }");
        await using var connection = Connect();
        var jetStream = new NatsJSContext(connection);
        await jetStream.CreateStreamAsync(new("other", ["other"]));
        await jetStream.PublishAsync("other", new byte[20_000]);
        await using var sent = await connection.SubscribeCoreAsync<byte[]>("spsa.jobs.q.*.*.1");
        await connection.PingAsync();
        var run = Start([.. Run, "--nats", Url]);
        var agent = Averaging(1, steps: 5);
        Worker("q", "--", "echo", "3");
        const string Full = "JetStream refused: insufficient resources.";
        Assert.Equal(1, Times(agent.Ends(0), $"Cannot store this agent's value in spsa-agents, and trying again. {Full} Raise"));
        Assert.Contains($"Cannot store this agent's final value in spsa-agents. {Full}", agent.Errors);
        await sent.Msgs.ReadAllAsync().Take(2).CountAsync().AsTask().WaitAsync(Child.Patience);
        await jetStream.DeleteStreamAsync("other");
        var refusal = $"Cannot put a job on the queue 'q', and trying again. {Full} Raise the server's max_file_store";
        Assert.Equal(1, Times(run.Ends(0), refusal));
        Assert.DoesNotContain("left the queue", run.Errors);
    }

    [SkippableFact]
    public void An_accounts_limits_of_streams_and_consumers_are_named()
    {
        Configured("""
            accounts { a { jetstream { max_streams: 1, max_consumers: 1 }, users: [{ user: u, password: p }] } }
            no_auth_user: u
            """);
        Says(
            Worker("q", "--", "echo", "3"),
            "jobs from the queue 'q', and trying again. JetStream refused: maximum consumers limit reached. Raise max_consumers");
        Assert.Contains(
            "Cannot open the queue 'r'. JetStream refused: maximum number of streams reached. Raise", Worker("r").Ends(1).Errors);
    }

    [SkippableTheory]
    [InlineData("1G", "max_file: 8M, disk_max_stream_bytes: 2M", 1_000_000)]
    [InlineData("1G", "disk_max_stream_bytes: 300K", 300_000)]
    [InlineData("10M", "", 4 << 20)]
    public async Task An_account_that_requires_sizes_gets_streams_that_fit(string store, string limits, long size)
    {
        Configured($$"""
            jetstream { max_file_store: {{store}} }
            accounts { a { jetstream { max_bytes_required: true, {{limits}} }, users: [{ user: u, password: p }] } }
            no_auth_user: u
            """);
        Says(Worker("q", "--", "echo", "3"), $"spsa-jobs-q holds {size} bytes");
        var agent = Averaging(1, steps: 1);
        Spsa([.. Run, "--nats", Url]).Ends(0);
        agent.Ends(0);
        await using var connection = Connect();
        var jetStream = new NatsJSContext(connection);
        Assert.Equal(StreamConfigDiscard.New, (await jetStream.GetStreamAsync("spsa-jobs-q")).Info.Config.Discard);
        var agents = (await jetStream.GetStreamAsync("spsa-agents")).Info;
        Assert.Equal((size, 1), (agents.Config.MaxBytes, agents.State.Messages));
    }

    [SkippableFact]
    public async Task Jobs_never_expire_and_a_queue_that_is_deleted_in_use_is_made_again()
    {
        Server();
        await using var connection = Connect();
        var jetStream = new NatsJSContext(connection);
        var run = Start([.. Run, "--nats", Url]);
        Says(run, "No worker takes");
        await jetStream.DeleteStreamAsync("spsa-jobs-q");
        Worker("q", "--", "echo", "3");
        Averaging(1, steps: 1).Ends(0);
        run.Ends(0);
        Assert.Equal(TimeSpan.Zero, (await jetStream.GetStreamAsync("spsa-jobs-q")).Info.Config.MaxAge);
        Assert.Equal(TimeSpan.FromDays(7), (await jetStream.GetStreamAsync("spsa-agents")).Info.Config.MaxAge);
    }
}
