using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>Updates a network's agents on several threads, with the result that one thread gives.</summary>
/// <remarks>
/// No agent sees what is sent at a tick until the next, so a tick has two halves. First the groups update their agents at once,
/// and hold back all that those send and report. Then, on the time's thread, each agent's effects are released in the turn in
/// which it would have acted. So channels, counts and watchers meet the same events in the same order, and need no locks.
/// </remarks>
internal sealed class ParallelAgents
{
    // A thread that ends early takes over some of the others' work.
    private const int GroupsPerThread = 4;

    private static readonly TimeSpan OneTick = TimeSpan.FromTicks(1);

    private readonly VirtualTime time;
    private readonly AgentGroup[] groups;
    private readonly int agents;
    private readonly int threads;

    public ParallelAgents(Network network, VirtualTime time, NetworkRun run, Func<Arena?> newArena)
    {
        this.time = time;
        agents = network.Agents.Count;
        threads = Math.Min(network.Threads, agents);
        var count = Math.Min(agents, threads * GroupsPerThread);
        groups = [.. Enumerable.Range(0, count).Select(_ => new AgentGroup(run, time.AddFollower(), newArena()))];
    }

    /// <summary>Each group has a stretch of consecutive agents.</summary>
    public AgentGroup GroupOf(int agent) => groups[(long)agent * groups.Length / agents];

    public AgentGroup? Holding(int agent) => GroupOf(agent) is { IsUpdating: true } group ? group : null;

    /// <summary>Schedules the first half of every tick, until disposal.</summary>
    public IDisposable ScheduleUpdates()
    {
        var stop = new CancellationDisposable();
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
        var updating = time.SchedulePeriodic(OneTick, () => Parallel.ForEach(groups, options, group => group.Update(stop.Token)));
        var following = Disposable.Create(() => Array.ForEach(groups, group => time.RemoveFollower(group.Time)));
        return StableCompositeDisposable.Create(stop, updating, following);
    }

    /// <summary>Schedules an agent's part of the second half, in the place that its clock has on one thread.</summary>
    public IDisposable ScheduleTurn(int agent) => time.SchedulePeriodic((Group: GroupOf(agent), Agent: agent), OneTick, turn =>
    {
        turn.Group.Release(turn.Agent);
        return turn;
    });
}
