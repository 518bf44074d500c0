using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Spsa.Rx;

/// <summary>Agents that one thread updates in turn, on a time of their own. What others could see is held back.</summary>
/// <param name="run">Their run.</param>
/// <param name="time">The time on which their clocks and pipelines run.</param>
/// <param name="crowded">Where their blocks are kept, in a large network.</param>
internal sealed class AgentGroup(NetworkRun run, VirtualTime time, Arena? crowded)
{
    private const int AnyAgent = -1;

    // Messages and iterates come at every update, so they are held as they are and not in a closure each.
    private readonly Queue<(int Agent, Effect Effect)> order = new();
    private readonly Queue<(Outbox Outbox, Message<Vec> Message)> messages = new();
    private readonly Queue<Iterate> iterates = new();
    private readonly Queue<Action> actions = new();

    private enum Effect
    {
        Message,
        Iterate,
        Action,
    }

    public VirtualTime Time => time;

    public Arena? Crowded => crowded;

    /// <summary>Whether its agents are being updated, so that their effects must be held.</summary>
    public bool IsUpdating { get; private set; }

    /// <summary>Runs all its work of this tick, and waits for any update that answers from another thread.</summary>
    public void Update(CancellationToken cancellation)
    {
        IsUpdating = true;
        try
        {
            while (time.TryAdvanceTo(time.Tick) is { } update)
            {
                update.WaitAsync(cancellation).GetAwaiter().GetResult();
            }
        }
        catch (Exception error)
        {
            Hold(AnyAgent, ExceptionDispatchInfo.Capture(error).Throw);
        }

        IsUpdating = false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Hold(int agent, Outbox outbox, Message<Vec> message)
    {
        messages.Enqueue((outbox, message));
        order.Enqueue((agent, Effect.Message));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Hold(int agent, Iterate at)
    {
        iterates.Enqueue(at);
        order.Enqueue((agent, Effect.Iterate));
    }

    public void Hold(int agent, Action action)
    {
        actions.Enqueue(action);
        order.Enqueue((agent, Effect.Action));
    }

    /// <summary>Carries out what is held, in order, until it comes to an effect of a later agent.</summary>
    public void Release(int agent)
    {
        while (order.TryPeek(out var next) && next.Agent <= agent)
        {
            order.Dequeue();
            switch (next.Effect)
            {
                case Effect.Message:
                    var (outbox, message) = messages.Dequeue();
                    outbox.Send(message);
                    break;
                case Effect.Iterate:
                    run.Report(next.Agent, iterates.Dequeue());
                    break;
                default:
                    actions.Dequeue()();
                    break;
            }
        }
    }
}
