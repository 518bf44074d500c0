using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Carries one agent's messages to and from peers that run elsewhere.</summary>
/// <remarks>The network's channels apply on top of it.</remarks>
public interface ITransport
{
    /// <summary>Sends the agent's own news, or news that it relays, to whoever listens. It must not block.</summary>
    void Send(string topic, Message<Vec> message);

    /// <summary>The news that comes by one route, on the scheduler, with later news stamped later.</summary>
    IObservable<Message<Vec>> Receive(Route route, IScheduler scheduler);
}

/// <summary>One way by which one agent's news comes in.</summary>
/// <param name="Topic">The kind of message.</param>
/// <param name="Sender">The agent at the far end of the link.</param>
/// <param name="Origin">The agent that the news is about: the sender, unless it relays.</param>
/// <param name="Length">The length that every value must have, if that is known.</param>
public readonly record struct Route(string Topic, int Sender, int Origin, int? Length)
{
    /// <summary>The topic on which agents send their blocks.</summary>
    public const string Blocks = "x";
}
