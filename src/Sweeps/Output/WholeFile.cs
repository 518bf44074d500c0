namespace Spsa.Rx.Sweeps;

/// <summary>A file that appears whole or not at all.</summary>
internal static class WholeFile
{
    /// <summary>Writes it, and gives its path.</summary>
    /// <exception cref="IOException">It could not be written. The message has the path, the cause and the cure.</exception>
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
        catch (Exception error) when (WriteFailure.Is(error))
        {
            var stale = File.Exists(path) ? " The one that is there is an earlier one." : "";
            throw new IOException($"{path}: The file could not be written. {WriteFailure.Explain(error)}{stale}", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>Tries every write, so that a file that fails does not cost the others.</summary>
    /// <exception cref="IOException">Some failed. The message has a line for each.</exception>
    public static void WriteEach(params IEnumerable<Action> writes)
    {
        var failures = new List<Exception>();
        foreach (var write in writes)
        {
            try
            {
                write();
            }
            catch (Exception error) when (WriteFailure.Is(error))
            {
                failures.Add(error);
            }
        }

        if (failures.Count > 0)
        {
            throw new IOException(string.Join('\n', failures.Select(error => error.Message)), failures[0]);
        }
    }
}
