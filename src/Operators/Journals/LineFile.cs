using System.Text;
using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>A file of JSON lines that one process holds at a time, and to which a line is added whole and on disk, or not at all.</summary>
internal sealed class LineFile : IDisposable
{
    private const long Largest = 2_000_000_000;

    private readonly FileStream stream;
    private long length;
    private bool lineOpen;

    public LineFile(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            stream = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var held = error is IOException && File.Exists(path) && error.HResult is 11 or 35 or unchecked((int)0x80070020);
            throw new JournalException(path, held
                ? "The journal is in use by another run. Wait for it to end, or name another journal."
                : $"The journal cannot be opened. {error.Message} Name a file that can be written.", error);
        }

        if (!stream.CanSeek || stream.Length > Largest)
        {
            stream.Dispose();
            throw new JournalException(path, "A journal is an ordinary file of at most 2 GB. Name a new file.");
        }
    }

    /// <summary>Each line that is not blank, with its number. The last is dropped if it has no end and <paramref name="isTorn"/> says so.</summary>
    public IEnumerable<(int Number, string Text)> Read(Func<string, bool> isTorn)
    {
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        for (var number = 1; length < bytes.Length; number++)
        {
            var end = Array.IndexOf(bytes, (byte)'\n', (int)length);
            var text = Encoding.UTF8.GetString(bytes.AsSpan((int)length..(end < 0 ? bytes.Length : end))).Trim('\uFEFF', '\r', ' ', '\t');
            if (end < 0 && isTorn(text))
            {
                yield break;
            }

            (length, lineOpen) = (end < 0 ? bytes.Length : end + 1, end < 0);
            if (text.Length > 0)
            {
                yield return (number, text);
            }
        }
    }

    /// <summary>Adds a line after the last good one. What a torn or failed write left there goes first.</summary>
    public void Append(JsonObject line)
    {
        var bytes = Encoding.UTF8.GetBytes($"{(lineOpen ? "\n" : "")}{line.ToJsonString()}\n");
        try
        {
            CutBack();
            stream.Write(bytes);
            stream.Flush(flushToDisk: true);
            (length, lineOpen) = (length + bytes.Length, false);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            CutBack();
            throw new IOException($"{stream.Name}: The journal cannot be written, but all before is safe. Free some space, and run again. {error.Message}", error);
        }
    }

    public void Dispose() => stream.Dispose();

    private void CutBack()
    {
        if (stream.Length > length)
        {
            stream.SetLength(length);
        }

        stream.Position = length;
    }
}
