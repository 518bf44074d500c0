namespace Spsa.Rx;

public static partial class ChannelStages
{
    /// <summary>Keeps the newest message from each sender. News that arrives after newer news is ignored.</summary>
    /// <param name="messages">The merged streams of the peers.</param>
    /// <param name="start">What is known of each sender beforehand. Other senders are ignored.</param>
    public static Inbox<T> KeepNewest<T>(this IObservable<Message<T>> messages, IEnumerable<Message<T>> start) =>
        new(Require.NotNull(messages), [.. Require.NotNull(start)]);
}
