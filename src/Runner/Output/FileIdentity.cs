namespace Spsa.Rx.Runner;

/// <summary>Files by what their paths lead to.</summary>
internal static class FileIdentity
{
    /// <summary>The file at the end of any links, or null if there is none.</summary>
    public static FileInfo? Find(string path)
    {
        try
        {
            var file = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path) : null;
            return file is FileInfo { Exists: true } found ? found : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Whether two paths lead to one file. A copy with the same name, size and time passes for it too.</summary>
    public static bool Same(string path, string other) =>
        Find(path) is { } first
        && Find(other) is { } second
        && (first.Name, first.Length, first.LastWriteTimeUtc) == (second.Name, second.Length, second.LastWriteTimeUtc);
}
