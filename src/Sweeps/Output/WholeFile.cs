namespace Spsa.Rx.Sweeps;

/// <summary>A file that appears whole or not at all.</summary>
internal static class WholeFile
{
    /// <summary>Writes it, and gives its path.</summary>
    public static string Write(string path, Action<StreamWriter> write)
    {
        var draft = $"{path}.{Environment.ProcessId}.part";
        try
        {
            using (var file = File.CreateText(draft))
            {
                write(file);
            }

            File.Move(draft, path, overwrite: true);
            return path;
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
