using System.Security.Cryptography;
using System.Text;

namespace Spsa.Rx.Nats;

/// <summary>Every subject and stream that is used. A name is always one token, so it can hold no wildcard or separator.</summary>
internal static class Subjects
{
    public const string AgentStream = "spsa-agents";
    public const string AllBlocks = $"spsa.agents.*.*.{Route.Blocks}.*";

    private const int LongestToken = 100;

    public static string AgentMessage(string run, int sender, string topic, int origin) =>
        $"spsa.agents.{Token(run)}.{sender}.{Token(topic)}.{origin}";

    public static string QueueStream(string queue) => $"spsa-jobs-{Token(queue)}";

    public static string Jobs(string queue) => $"spsa.jobs.{Token(queue)}.*.*.*";

    public static string JobsOfKind(string queue, string kind) => $"spsa.jobs.{Token(queue)}.{Token(kind)}.*.*";

    public static string JobsOfRun(string queue, string run) => $"spsa.jobs.{Token(queue)}.*.{Token(run)}.*";

    public static string Job(string queue, string kind, string run, long id) =>
        $"spsa.jobs.{Token(queue)}.{Token(kind)}.{Token(run)}.{id}";

    public static string RunOf(string job) => job.Split('.')[^2];

    public static string Results(string run) => $"spsa.results.{Token(run)}";

    public static string Workers(string queue, string kind) => $"spsa.workers.{Token(queue)}.{Token(kind)}";

    /// <summary>
    /// Different names give different tokens: anything but an ASCII letter, a digit or a hyphen is written in hexadecimal.
    /// </summary>
    public static string Token(string name)
    {
        var bytes = Encoding.UTF8.GetBytes(name);
        var token = string.Concat(bytes.Select(Escape));
        return token.Length is > 0 and <= LongestToken ? token : $"__{Convert.ToHexString(SHA256.HashData(bytes))}";
    }

    private static string Escape(byte one) => char.IsAsciiLetterOrDigit((char)one) || one == '-' ? $"{(char)one}" : $"_{one:X2}";
}
