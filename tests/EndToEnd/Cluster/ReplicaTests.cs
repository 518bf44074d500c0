using System.Net;
using System.Net.Sockets;
using NATS.Client.JetStream;

namespace Spsa.Rx.EndToEnd;

public class ReplicaTests : ClusterWorkspace
{
    private static readonly string[] Names = ["n0", "n1", "n2"];

    private readonly Dictionary<string, Child> nodes = [];

    [SkippableFact]
    public async Task A_run_outlasts_the_server_that_leads_its_queue_and_the_loss_of_a_second_is_reported()
    {
        var urls = await ThreeNodes();
        string[] program = ["--", "sh", "-c", "echo >> calls; until [ -e go ]; do sleep 0.05; done; echo $0", "{x}"];
        var worker = Start(["worker", "--nats", urls, "--queue", "q", .. program]);
        var run = Start([.. Run, "--nats", urls, "--json"]);
        Averaging(1, steps: 1).Ends(0);
        Until(() => Lines("calls") > 0);
        string leader;
        await using (var connection = Connect())
        {
            var jetStream = new NatsJSContext(connection);
            var (queue, agents) = (await jetStream.GetStreamAsync("spsa-jobs-q"), await jetStream.GetStreamAsync("spsa-agents"));
            var consumer = await queue.GetConsumerAsync("evaluation");
            Assert.All(
                [queue.Info.Cluster, agents.Info.Cluster, consumer.Info.Cluster],
                group => Assert.Equal(2, group?.Replicas?.Count));
            leader = queue.Info.Cluster!.Leader!;
        }

        nodes[leader].Kill();
        Write("go", "");

        // A run on a queue overlaps its rounds as 16 jobs do.
        string[] here = ["minimize", "--start", "x=1", "--budget", "5", "--jobs", "16", "--json", "--out", "local"];
        var local = Spsa([.. here, .. program]).Ends(0).Output;
        Assert.Equal(local, run.Ends(0).Output);
        Assert.Equal(local, Spsa([.. Run, "--nats", urls, "--json"]).Ends(0).Output);

        nodes[Names.First(name => name != leader)].Kill();
        var late = Start([.. Run, "--nats", urls]);
        Says(worker, "more than half of its servers");

        // It ends if the queue cannot be opened, and waits if the leader has yet to notice that it is alone.
        Says(late, "JetStream does not answer in the cluster 'three'. It needs more than half");
        Assert.All([worker, run, late], child => Assert.DoesNotContain("-js", child.Errors));
    }

    [SkippableFact]
    public async Task A_stream_with_one_replica_on_a_cluster_is_used_with_a_warning()
    {
        await ThreeNodes();
        await using var connection = Connect();
        await new NatsJSContext(connection).CreateStreamAsync(new("spsa-jobs-q", ["spsa.jobs.q.*.*.*"]) { NumReplicas = 1 });
        List<string> notices = [];
        await Nats.Worker.JoinAsync(connection, "q", notices.Add);
        Assert.Contains("spsa-jobs-q has one replica", Assert.Single(notices));
    }

    // Routes must be named before the servers start, so their ports are chosen here.
    private static int[] FreePorts(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        listeners.ForEach(listener => listener.Dispose());
        return ports;
    }

    /// <summary>Starts a cluster, waits until it can place three replicas, and gives its addresses.</summary>
    private async Task<string> ThreeNodes()
    {
        var routes = Array.ConvertAll(FreePorts(Names.Length), port => $"nats://127.0.0.1:{port}");
        List<string> urls = [];
        foreach (var (name, route) in Names.Zip(routes))
        {
            string[] cluster = ["--cluster_name", "three", "--cluster", route, "--routes", string.Join(',', routes)];
            nodes[name] = Server(["-p", "-1", "-sd", name, "-n", name, .. cluster]);
            urls.Add(Url);
        }

        Until(() => nodes.Values.Any(node => node.Errors.Contains("new metadata leader")));
        await using var connection = Connect();
        var jetStream = new NatsJSContext(connection);
        Task Replicate() => jetStream.CreateStreamAsync(new("ready", ["ready"]) { NumReplicas = 3 }).AsTask();
        Until(() => Replicate().ContinueWith(made => made.IsCompletedSuccessfully).Result);
        return string.Join(',', urls);
    }
}
