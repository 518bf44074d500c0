namespace Spsa.Rx.Runner;

/// <summary>
/// The folders of evaluations, under the results. That of one that worked is removed, and the last few of those that failed are
/// kept.
/// </summary>
internal sealed class EvaluationFolders(string results)
{
    private const int FailuresKept = 5;
    private const string Prefix = "evaluation-";

    private readonly Lock gate = new();
    private long count;

    /// <summary>A path that no other evaluation has. The folder is not made yet.</summary>
    public string Next() =>
        Path.GetFullPath(Path.Combine(results, $"{Prefix}{Environment.ProcessId}-{Interlocked.Increment(ref count)}"));

    public static void Remove(string folder) => Quietly(() => Directory.Delete(folder, recursive: true));

    /// <summary>
    /// Moves a folder among the failed ones, with some more files, and gives its new path. On a disk that refuses, null.
    /// </summary>
    public string? Keep(string folder, params (string Name, string Text)[] files)
    {
        lock (gate)
        {
            var failed = Path.Combine(results, "failed");
            var kept = Path.Combine(failed, $"{Prefix}{DateTime.UtcNow:yyyyMMdd-HHmmss-ffffff}");
            return Quietly(() =>
            {
                Directory.CreateDirectory(failed);
                Directory.CreateDirectory(folder).MoveTo(kept);
                Array.ForEach(files, file => File.WriteAllText(Path.Combine(kept, file.Name), file.Text));
                var oldestFirst = Directory.GetDirectories(failed, $"{Prefix}*").Order(StringComparer.Ordinal);
                oldestFirst.SkipLast(FailuresKept).ToList().ForEach(Remove);
            }) ? failed : null;
        }
    }

    // Tidying up must not fail an evaluation, or hide why one did.
    private static bool Quietly(Action act)
    {
        try
        {
            act();
            return true;
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            return false;
        }
    }
}
