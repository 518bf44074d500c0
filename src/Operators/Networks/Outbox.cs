using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>Where an agent's messages on one topic enter its links. They are counted here, once for each link.</summary>
internal sealed class Outbox(NetworkRun run, int agent, int listeners) : Broadcast<Message<Vec>>
{
    /// <summary>Begins a topic that is bookkeeping, whose numbers a channel may lose or delay but not change.</summary>
    public const string Exact = "exact ";

    /// <summary>If the listeners get only parts of a message, the numbers in all of those together.</summary>
    public Func<Message<Vec>, int>? Parts { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Send(in Message<Vec> message)
    {
        if (run.Holding(agent) is { } group)
        {
            group.Hold(agent, this, message);
            return;
        }

        run.MessagesSent += listeners;
        run.NumbersSent += Parts?.Invoke(message) ?? ((long)listeners * message.Value.Length);
        OnNext(message);
    }
}
