using System.Text;
using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>
/// A file of JSON lines that one process holds at a time, and to which a line is added whole and on disk, or not at all.
/// </summary>
internal sealed class LineFile : IDisposable
{
    private const long Largest = 2_000_000_000;

    private readonly FileStream stream;
    private Encoding encoding = Encoding.UTF8;
    private long length;
    private bool lineOpen;

    private LineFile(FileStream stream, string path)
    {
        this.stream = stream;
        if (!stream.CanSeek || stream.Length > Largest)
        {
            stream.Dispose();
            throw new JournalException(path, "A journal is an ordinary file of at most 2 GB. Name a new file.");
        }
    }

    public static LineFile ToWrite(string path)
    {
        // A reader holds the file for an instant, to see whether it is in use.
        for (var tries = 1; ; tries++)
        {
            try
            {
                Disk.CreateFolder(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
                var share = OperatingSystem.IsWindows() ? FileShare.Read : FileShare.None;
                return new(new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, share, bufferSize: 0), path);
            }
            catch (IOException error) when (IsHeld(error) && tries < 10)
            {
                Thread.Sleep(20);
            }
            catch (IOException error) when (IsHeld(error))
            {
                const string Held = "The journal is in use by another run. Wait for it to end, or name another journal.";
                throw new JournalException(path, Held, error) { InUse = true };
            }
            catch (Exception error) when (IsFailureToOpen(error))
            {
                var message = $"The journal cannot be opened. {error.Message} Name a file that can be written.";
                throw new JournalException(path, message, error);
            }
        }
    }

    public static LineFile ToRead(string path, out bool inUse)
    {
        try
        {
            inUse = HasWriter(path);
            return new(Disk.OpenWithoutLock(path), path);
        }
        catch (Exception error) when (IsFailureToOpen(error))
        {
            var message = File.Exists(path)
                ? $"The journal cannot be read. {error.Message}"
                : "There is no such journal. Check the name and the folder.";
            throw new JournalException(path, message, error);
        }
    }

    /// <summary>
    /// Each line that is not blank, with its number. The last is dropped if it has no end and <paramref name="isTorn"/> says so.
    /// </summary>
    public IEnumerable<(int Number, string Text)> Read(Func<string, bool> isTorn)
    {
        stream.Position = 0;
        var bytes = new byte[stream.Length];
        Array.Resize(ref bytes, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));

        // An editor may have saved it as UTF-16. New lines are then written so too.
        encoding = bytes switch
        {
            [0xFF, 0xFE, ..] or [(byte)'{', 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, (byte)'{', ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        var newline = encoding.GetBytes("\n");
        var (read, open) = (0, false);
        for (var number = 1; read < bytes.Length; number++)
        {
            var end = Find(newline, bytes, read);
            var extent = read..(end < 0 ? bytes.Length : end);
            var text = encoding.GetString(bytes.AsSpan(extent)).Trim('\uFEFF', '\r', ' ', '\t');
            if (end < 0 && isTorn(text))
            {
                break;
            }

            open = end < 0;
            read = open ? bytes.Length : end + newline.Length;
            if (text.Length > 0)
            {
                yield return (number, text);
            }
        }

        // Only now, so that a reading that is given up cannot make the next write cut the file short.
        (length, lineOpen) = (read, open);
    }

    /// <summary>Adds lines after the last good one. What a torn or failed write left there goes first.</summary>
    public void Append(params JsonObject[] lines)
    {
        var bytes = encoding.GetBytes((lineOpen ? "\n" : "") + string.Concat(lines.Select(line => $"{line.ToJsonString()}\n")));
        try
        {
            CutBack();
            stream.Write(bytes);
            Disk.Sync(stream, isNew: length == 0);
            length += bytes.Length;
            lineOpen = false;
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            CutBack();

            // .NET makes an ArgumentOutOfRangeException of EFBIG.
            var cure = error is IOException
                ? $"Free some space, or check the disk and ulimit -f, and run again. {error.Message}"
                : "It is over the limit on a file's size. Raise that with ulimit -f, or use another disk, and run again.";
            throw new IOException($"{stream.Name}: The journal cannot be written, but all before is safe. {cure}", error);
        }
    }

    public void Dispose() => stream.Dispose();

    // EWOULDBLOCK on Linux and macOS, and a sharing violation on Windows.
    private static bool IsHeld(Exception error) => error is IOException { HResult: 11 or 35 or unchecked((int)0x80070020) };

    private static bool IsFailureToOpen(Exception error) =>
        error is (IOException and not JournalException) or UnauthorizedAccessException or ArgumentException;

    private static bool HasWriter(string path)
    {
        try
        {
            File.OpenHandle(path).Dispose();
            return false;
        }
        catch (IOException error) when (IsHeld(error))
        {
            return true;
        }
    }

    private static int Find(byte[] newline, byte[] bytes, int from)
    {
        for (var at = from; at + newline.Length <= bytes.Length; at += newline.Length)
        {
            if (bytes[at] == newline[0] && bytes[at + newline.Length - 1] == newline[^1])
            {
                return at;
            }
        }

        return -1;
    }

    private void CutBack()
    {
        if (stream.Length > length)
        {
            stream.SetLength(length);
        }

        stream.Position = length;
    }
}
