using System.Reactive.Concurrency;

namespace Spsa.Rx.Nats;

/// <summary>
/// One agent of a network whose other agents run in other processes. Its pipeline is the one that a simulation runs.
/// </summary>
/// <remarks>The server keeps each agent's last block for a week, so agents may start, stop and restart in any order.</remarks>
public sealed class NatsAgent : IAsyncDisposable
{
    private static readonly StreamConfig LastBlocks = new(Subjects.AgentStream, [Subjects.AllBlocks])
    {
        MaxMsgsPerSubject = 1,
        MaxAge = TimeSpan.FromDays(7),
    };

    private readonly Server server;
    private readonly NatsTransport transport;
    private readonly string run;
    private readonly int agent;
    private Network network;
    private IDisposable? denials;
    private int recalled;

    private NatsAgent(Server server, string run, Network network, int agent)
    {
        this.server = server;
        this.run = run;
        this.network = network;
        this.agent = agent;
        transport = new(server, run, agent, Keep, repeatsFinished: network.ForgetAfter is not null);
    }

    /// <summary>Whether the agent takes up the last value of a run that it did not finish.</summary>
    public bool Resumed { get; private set; }

    /// <summary>The peers whose last values the server had when the agent joined.</summary>
    public int Recalled => recalled;

    /// <summary>The sound messages that have come from its peers.</summary>
    public long Received => transport.Received;

    /// <summary>The messages that were malformed, oversized, not finite, of the wrong dimension, or from another run.</summary>
    public long Dropped => server.Dropped;

    /// <summary>Fetches the last values of the agent and its peers.</summary>
    /// <param name="connection">A connection to a server with JetStream.</param>
    /// <param name="run">Any name that all the agents of this run, and no others, use.</param>
    /// <param name="network">The whole network, the same in every process.</param>
    /// <param name="agent">The number of the agent to run here.</param>
    /// <param name="notice">Told of what an operator should know.</param>
    /// <param name="cancellation">Gives up the attempt.</param>
    /// <exception cref="IOException">JetStream does not answer, or refuses.</exception>
    public static Task<NatsAgent> JoinAsync(
        INatsConnection connection,
        string run,
        Network network,
        int agent,
        Action<string>? notice = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(run);
        ArgumentNullException.ThrowIfNull(network);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)agent, (uint)network.Agents.Count, nameof(agent));
        return new NatsAgent(new(connection, notice), run, network, agent).Open(cancellation);
    }

    /// <summary>Starts the agent, with the network's channels on top of the real links. Call it once.</summary>
    /// <param name="scheduler">
    /// One that any thread may schedule on and that runs one thing at a time, such as <see cref="WallTime"/>.
    /// </param>
    public NetworkRun Start(IScheduler scheduler) => network.Start(scheduler, agent, transport);

    /// <summary>
    /// Marks the run as finished, once it has stopped. Peers still get the last value, but this agent would next begin at its
    /// start.
    /// </summary>
    public async Task FinishAsync()
    {
        await transport.Close().ConfigureAwait(false);
        if (transport.Last is not { } last)
        {
            return;
        }

        var subject = Subjects.AgentMessage(run, agent, Route.Blocks, agent);
        var final = server.Seal(run, last with { Done = true });
        try
        {
            var action = $"store this agent's final value in {Subjects.AgentStream}";
            await server.Require(action, limit => server.Store(subject, final, limit), default).ConfigureAwait(false);
        }
        catch (IOException failure)
        {
            server.Notices.Say(failure.Message);
        }
    }

    /// <summary>
    /// Sends the last value, if the server is there. An agent that has not finished takes it up when it next joins.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        server.Core.ConnectionOpened -= Reconnected;
        await Server.Try(async limit =>
        {
            await transport.Close().WaitAsync(limit).ConfigureAwait(false);
            await server.Core.PingAsync(limit).ConfigureAwait(false);
        }).ConfigureAwait(false);
        denials?.Dispose();
    }

    private async Task<NatsAgent> Open(CancellationToken cancellation)
    {
        var action = $"read the agents' last values from {Subjects.AgentStream}";
        await server.Require(action, Recall, cancellation).ConfigureAwait(false);
        denials = server.ReportDenials();
        server.Core.ConnectionOpened += Reconnected;
        return this;
    }

    private async Task Recall(CancellationToken stop)
    {
        recalled = 0;
        var stream = await server.Stream(LastBlocks, stop).ConfigureAwait(false);
        var agents = network.Agents.ToArray();
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 32, CancellationToken = stop };
        await Parallel.ForEachAsync(network.Topology.View(agent), parallel, async (i, _) =>
        {
            if (await stream.Last(Subjects.AgentMessage(run, i, Route.Blocks, i), stop).ConfigureAwait(false) is not { } stored)
            {
                return;
            }

            if (Envelope.Open<AgentMessage>(run, stored.Data.ToArray()) is not { } news || !news.Fits(agents[i].Start.Length))
            {
                server.Drop();
            }
            else if (i != agent)
            {
                agents[i] = agents[i] with { Start = news.Value };
                Interlocked.Increment(ref recalled);
            }
            else
            {
                Resumed = !news.Done;
                agents[i] = Resumed ? agents[i] with { Start = news.Value } : agents[i];
            }
        }).ConfigureAwait(false);
        network = network with { Agents = agents };
    }

    private async Task Keep(string subject, byte[] block)
    {
        var action = $"store this agent's value in {Subjects.AgentStream}";
        if (!await server.Attempt(action, limit => server.Store(subject, block, limit)).ConfigureAwait(false))
        {
            // Not awaited, so that a server that is away does not hold up the agent's end twice.
            _ = Restore();
        }
    }

    private async ValueTask Reconnected(object? sender, NatsEventArgs happened) => await Restore().ConfigureAwait(false);

    // The stream may have been deleted, or the server have come back without its files.
    private Task<bool> Restore() => server.Attempt($"open {Subjects.AgentStream}", limit => server.Stream(LastBlocks, limit));
}
