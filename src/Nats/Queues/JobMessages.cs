using System.Text.Json;

namespace Spsa.Rx.Nats;

/// <summary>A job on the queue.</summary>
internal sealed record JobMessage<T>(long Id, T Job);

/// <summary>
/// What a worker tells the run: a job's result, or why it failed. With neither, it asks whether the job is still wanted.
/// </summary>
internal sealed record JobResult(long Id, JsonElement? Result = null, string? Failure = null);

/// <summary>The run's reply to a <see cref="JobResult"/>.</summary>
internal sealed record ResultReply(bool Wanted);

/// <summary>A worker's job threw an exception, whose message this carries.</summary>
/// <param name="message">The worker's message.</param>
public sealed class JobFailedException(string message) : Exception(message);
