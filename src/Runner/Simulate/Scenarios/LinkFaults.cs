namespace Spsa.Rx.Runner;

/// <summary>What [links] says happens to messages. A link file's row may give another delivery or delay.</summary>
/// <param name="Delivery">The chance that a message arrives.</param>
/// <param name="Burst">Losses that come in bursts.</param>
/// <param name="Delay">The delay.</param>
/// <param name="IsGeometric">Whether the delay is geometric, so that a row's delay is a mean even if it is whole.</param>
/// <param name="Quantum">The multiple to which numbers are rounded.</param>
internal sealed record LinkFaults(double Delivery, Channel? Burst, Latency? Delay, bool IsGeometric, double? Quantum)
{
    public Channel ChannelOf(LinkRow? row)
    {
        var delivery = row?.Delivery ?? Delivery;
        var delay = row?.Delay is { } ticks ? OwnDelay(ticks) : Delay;
        var erasure = delivery < 1 ? Channel.Erasure(1 - delivery) : null;
        Channel?[] faults = [erasure, Burst, delay is null ? null : Channel.Delay(delay)];
        var channel = faults.OfType<Channel>().DefaultIfEmpty(Channel.Perfect).Aggregate((first, next) => first.Then(next));
        return Quantum is { } quantum ? channel.Then(Channel.Quantize(quantum)) : channel;
    }

    private Latency OwnDelay(double ticks) =>
        IsGeometric || !double.IsInteger(ticks) ? Latency.Geometric(ticks) : Latency.Fixed((long)Math.Min(ticks, Limits.Steps));
}
