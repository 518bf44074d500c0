using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Ties each agent's output to its listeners' inboxes. A message only waits there, so no agent re-enters another.</summary>
internal static class Wiring
{
    public static NetworkRun Connect(Network network, IScheduler scheduler)
    {
        var run = new NetworkRun(network.Agents.Select(agent => agent.Start));
        var outboxes = network.Agents.Select(_ => new Broadcast<Message<Vec>>()).ToArray();
        try
        {
            for (var i = 0; i < outboxes.Length; i++)
            {
                new Node(network, i, scheduler, run, outboxes).Start();
            }
        }
        catch
        {
            run.Dispose();
            throw;
        }

        return run;
    }
}
