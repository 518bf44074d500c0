using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>An item of an agent's pipeline, with what the agent had heard by then on one topic.</summary>
/// <param name="Item">The item.</param>
/// <param name="Messages">The newest message from each peer, in their order.</param>
internal readonly record struct Heard<T>(T Item, ImmutableArray<Message<Vec>> Messages)
{
    /// <summary>Copies the messages, so that they outlast the inbox's next change.</summary>
    public static Heard<T> Copy(T item, ReadOnlySpan<Message<Vec>> messages) => new(item, ImmutableArray.Create(messages));
}
