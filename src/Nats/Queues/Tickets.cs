using System.Text.Json;

namespace Spsa.Rx.Nats;

/// <summary>A job on the queue.</summary>
internal sealed record Ticket<T>(long Id, T Job);

/// <summary>What a worker tells the run: a job's result, or why it failed. With neither, it asks whether the job is still wanted.</summary>
internal sealed record Outcome(long Id, JsonElement? Result = null, string? Failure = null);

/// <summary>The run's reply to an <see cref="Outcome"/>.</summary>
internal sealed record Receipt(bool Wanted);

/// <summary>A worker's job threw an exception, whose message this carries.</summary>
/// <param name="message">The worker's message.</param>
public sealed class JobFailedException(string message) : Exception(message);
