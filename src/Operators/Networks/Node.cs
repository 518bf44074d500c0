using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>What a running agent can see: its own block, its clock, and what it has heard.</summary>
public sealed class Node
{
    private readonly Network network;
    private readonly NetworkRun run;
    private readonly Broadcast<Message<Vec>>[] outboxes;
    private readonly int[] peers;
    private readonly int peersBefore;
    private readonly int viewLength;
    private readonly long began;
    private Iterate own;
    private bool busy;

    internal Node(Network network, int index, IScheduler scheduler, NetworkRun run, Broadcast<Message<Vec>>[] outboxes)
    {
        (this.network, Index, Scheduler, this.run, this.outboxes) = (network, index, scheduler, run, outboxes);
        (own, began, Seed) = (new(network.Agents[index].Start, 0), scheduler.Now.UtcTicks, network.SeedOf(index));
        peers = [.. network.Topology.View(index).Where(agent => agent != index)];
        peersBefore = peers.Count(peer => peer < index);
        Block = new(peers.Take(peersBefore).Sum(peer => network.Agents[peer].Start.Length), own.X.Length);
        viewLength = own.X.Length + peers.Sum(peer => network.Agents[peer].Start.Length);
    }

    /// <summary>The agent's number.</summary>
    public int Index { get; }

    /// <summary>The agent's own seed.</summary>
    public Seed Seed { get; }

    /// <summary>Where the agent's own variables lie in its view.</summary>
    public Block Block { get; }

    /// <summary>The network's scheduler. An asynchronous pipeline must come back to it with <c>ObserveOn</c>.</summary>
    public IScheduler Scheduler { get; }

    /// <summary>At each tick of its clock, the agent's view and its own count of updates.</summary>
    /// <remarks>The view is its block and the newest heard from each peer, laid end to end in the order of the agents.</remarks>
    public IObservable<Iterate> Views => Sample(View);

    /// <summary>At each tick of its clock, reads its own iterate and the newest message from each peer, in their order.</summary>
    /// <remarks>A tick is skipped while the pipeline has yet to answer the one before.</remarks>
    public IObservable<T> Sample<T>(Func<Iterate, ReadOnlySpan<Message<Vec>>, T> read)
    {
        Require.NotNull(read);
        return network.Topology.Senders(Index)
            .Select(Receive)
            .Merge(ImmediateScheduler.Instance)
            .KeepNewest(peers.Select(peer => new Message<Vec>(peer, began, network.Agents[peer].Start)))
            .SampleOn(network.Agents[Index].Clock.Ticks(Seed, Scheduler).Where(_ => !busy), Scheduler, (_, heard) =>
            {
                busy = true;
                run.AgeWatcher(Index)?.OnNext(Ages(heard));
                return read(own, heard);
            });
    }

    internal void Start() => run.Own(network.Agents[Index].Pipeline(this).Subscribe(Moved, run.Fail));

    private IObservable<Message<Vec>> Receive(int sender)
    {
        var link = new Link(sender, Index);
        return (network.ChannelOf(link) ?? network.Channel).Carry(outboxes[sender], network.SeedOf(link), Scheduler);
    }

    private void Moved(Iterate next)
    {
        if (next.X.Length != Block.Length)
        {
            run.Fail(new InvalidOperationException(
                $"Agent {Index} owns {Block.Length} variables but its pipeline gave {next.X.Length}. Add .Only(node.Block)."));
            return;
        }

        (own, busy) = (next, false);
        outboxes[Index].OnNext(new(Index, Scheduler.Now.UtcTicks, next.X));
        run.Report(Index, next);
    }

    private Iterate View(Iterate at, ReadOnlySpan<Message<Vec>> heard)
    {
        var view = Vec.Allocate(viewLength, out var into);
        for (var i = 0; i <= heard.Length; i++)
        {
            var block = i == peersBefore ? at.X : heard[i < peersBefore ? i : i - 1].Value;
            block.AsSpan().CopyTo(into);
            into = into[block.Length..];
        }

        return at with { X = view };
    }

    private Vec Ages(ReadOnlySpan<Message<Vec>> heard)
    {
        var (ages, now) = (Vec.Allocate(heard.Length, out var into), Scheduler.Now.UtcTicks);
        for (var i = 0; i < heard.Length; i++)
        {
            into[i] = now - heard[i].Sent;
        }

        return ages;
    }
}
