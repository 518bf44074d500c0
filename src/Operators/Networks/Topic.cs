namespace Spsa.Rx;

/// <summary>One agent's end of one kind of message. <see cref="Node.Topic"/> makes it.</summary>
/// <remarks>Use it within that node's pipeline. Where agents relay, hearing a topic also passes its news on.</remarks>
public sealed class Topic
{
    private readonly Node node;
    private readonly string name;
    private readonly Func<int, int>? length;
    private readonly bool adaptiveTimeout;
    private readonly Outbox outbox;

    internal Topic(Node node, string name, Func<int, int>? length, bool adaptiveTimeout)
    {
        this.node = node;
        this.name = name;
        this.length = length;
        this.adaptiveTimeout = adaptiveTimeout;
        outbox = node.Outbox(name);
    }

    /// <summary>Sends a value of any length to the listeners. Of several in one tick, they keep the first to arrive.</summary>
    public void Send(Vec value) => outbox.Send(node.Stamped(value));

    /// <summary>Reads each item with the newest message from each peer, which is empty until that is first heard.</summary>
    public IObservable<TResult> Hear<T, TResult>(IObservable<T> items, Func<T, ReadOnlySpan<Message<Vec>>, TResult> read) =>
        node.Hear(name, Require.NotNull(items), length, Require.NotNull(read));

    /// <summary>The same, marking each peer that is gone: silent on it for <see cref="Node.ForgetAfter"/> ticks.</summary>
    public IObservable<TResult> Hear<T, TResult>(
        IObservable<T> items, Func<T, ReadOnlySpan<Message<Vec>>, ReadOnlySpan<bool>, TResult> read)
    {
        Require.NotNull(items);
        Require.NotNull(read);
        return new DirectObservable<TResult>(observer =>
            Hear(items, new SilenceDetector(node, adaptiveTimeout).Marking(read)).Subscribe(observer));
    }
}
