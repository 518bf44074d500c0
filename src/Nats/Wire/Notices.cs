using System.Diagnostics;

namespace Spsa.Rx.Nats;

/// <summary>
/// What an operator is told. Calls are retried for ever, so each trouble is told once, and an outage only if it lasts.
/// </summary>
internal sealed class Notices(Action<string>? notice)
{
    // A cluster that loses a server takes up to 9 s to elect new leaders.
    private static readonly TimeSpan Lasting = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly HashSet<string> said = [];
    private readonly Dictionary<string, long> failingSince = [];
    private string? outage;

    public void Say(string message) => notice?.Invoke(message);

    public void SayOnce(string message)
    {
        lock (gate)
        {
            if (said.Add(message))
            {
                Say(message);
            }
        }
    }

    public void Failed(string action, long began, string message)
    {
        lock (gate)
        {
            failingSince.TryAdd(action, began);
            if (outage is null && Stopwatch.GetElapsedTime(failingSince[action]) >= Lasting)
            {
                outage = action;
                Say(message);
            }
        }
    }

    public void Worked(string action)
    {
        lock (gate)
        {
            failingSince.Remove(action);
            if (outage == action)
            {
                outage = null;
                failingSince.Clear();
                Say("JetStream answers again.");
            }
        }
    }
}
