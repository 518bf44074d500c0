using System.Text;
using System.Text.Unicode;
using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>A user's file as text with \n line ends, however it was saved.</summary>
/// <param name="Name">The name to show in messages.</param>
/// <param name="Text">The contents.</param>
internal sealed record TextFile(string Name, string Text)
{
    public static Validation<Complaint, TextFile> Read(string path, int limit = Limits.FileBytes) =>
        ReadBytes(path, limit).Bind(bytes => Decode(path, bytes, Terminal.Say));

    public static Validation<Complaint, byte[]> ReadBytes(string path, int limit = Limits.FileBytes)
    {
        try
        {
            // Reading one byte past the limit also works on a pipe.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            var bytes = new byte[(stream.CanSeek && stream.Length > 0 ? Math.Min(stream.Length, limit) : limit) + 1];
            var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length > limit
                ? Refuse<byte[]>(path, $"The file is over the limit of {limit >> 20} MiB. Check that it is the right one.")
                : bytes[..length];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return Refuse<byte[]>(path, WhyUnread(path, error));
        }
    }

    public static Validation<Complaint, TextFile> Decode(string name, byte[] bytes, Action<string> warn)
    {
        var unmarked = bytes switch
        {
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        var contents = reader.ReadToEnd().TrimStart('\uFEFF').TrimEnd('\u001A');
        var text = contents.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        if (text.Contains('\0'))
        {
            return Refuse<TextFile>(name, "This is not a text file. Save it as plain text (CSV or TOML), in UTF-8.");
        }

        if (reader.CurrentEncoding.CodePage == 1252)
        {
            warn($"{name}: The file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.");
        }

        return new TextFile(name, text);
    }

    private static string WhyUnread(string path, Exception error)
    {
        if (Directory.Exists(path))
        {
            return "This is a folder. Name a file.";
        }

        return File.Exists(path)
            ? $"The file cannot be read. {error.Message}"
            : "There is no such file. Check the name and the folder.";
    }

    private static Validation<Complaint, T> Refuse<T>(string name, string text) => new Complaint(new(name), text).Fail<T>();
}
