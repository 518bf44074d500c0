using System.Text.RegularExpressions;
using Spsa.Rx.Nats;

namespace Spsa.Rx.EndToEnd;

public class PermissionTests : ClusterWorkspace
{
    private static string Manual => File.ReadAllText(Path.Combine(Repository, "docs", "machines.md"));

    private static string Listed => Regex.Match(Manual, "```conf\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;

    [SkippableFact]
    public void The_manuals_permissions_suffice_for_workers_runs_and_agents()
    {
        Assert.Contains("subscribe:", Listed);
        var server = Permitting(Listed);

        // One job outlasts a heartbeat, one run withdraws its jobs, and one agent's ticks are so slow that it outlasts the other.
        Worker("q", "--", "sh", "-c", "[ -e slept ] || sleep 2.5; touch slept; echo 3");
        var run = Start([.. Run, "--nats", Url]);
        var withdrawn = Start("minimize", "--start", "x=1", "--budget", "5", "--nats", Url, "--queue", "idle", "--out", "idle");
        var peer = Averaging(1, steps: 1000, "--tick", "200");
        Says(peer, "starts");
        Assert.NotEqual(0, (int)Averaging(2, steps: 1000, "--tick", "2").Json["received"]!);
        Says(withdrawn, "No worker takes");
        withdrawn.Signal("INT").Ends(130);
        run.Ends(0);

        // Only the two agents' last values remain.
        Until(() => JobsHeld().Result == 2);
        Assert.DoesNotContain("Violation", server.Errors);
    }

    [SkippableTheory]
    [InlineData("publish", "spsa.>")]
    [InlineData("publish", "$JS.API.>")]
    [InlineData("publish", "$JS.ACK.>")]
    [InlineData("publish", "_INBOX.>")]
    [InlineData("subscribe", "spsa.>")]
    [InlineData("subscribe", "_INBOX.>")]
    public async Task A_permission_that_is_missing_is_named(string verb, string subject)
    {
        Permitting(Regex.Replace(Listed, $"(?<={verb}:.*){Regex.Escape(subject)}", "other"));
        await using var connection = Connect();
        await connection.ConnectAsync();
        using var stop = new CancellationTokenSource(Child.Patience);
        var told = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Tell(string notice) => _ = notice.Contains("permissions") && told.TrySetResult(notice);
        async Task Use()
        {
            try
            {
                var worker = await Nats.Worker.JoinAsync(connection, "q", Tell);
                var serving = worker.ServeAsync((_, _) => Task.FromResult(1.0), stop.Token);
                await using var coordinator = await Coordinator.JoinAsync(connection, "q", Tell);
                await Task.WhenAll(serving, coordinator.Objective()([1.0], new(1), stop.Token));
            }
            catch (IOException refused)
            {
                Tell(refused.Message);
            }
        }

        _ = Use();
        Assert.Contains($"does not let this user {verb} to {subject}.", await told.Task.WaitAsync(stop.Token));
        await stop.CancelAsync();
    }

    private Child Permitting(string permissions) =>
        Configured($"authorization {{ users: [{{ user: u, password: p, {permissions} }}] }}\nno_auth_user: u");
}
