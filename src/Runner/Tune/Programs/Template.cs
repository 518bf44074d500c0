using System.Text;
using System.Text.Unicode;

namespace Spsa.Rx.Runner;

/// <summary>
/// A file of which each evaluation gets a copy. All but the placeholders stays byte for byte, line ends and encoding too.
/// </summary>
internal sealed record Template(string Name, string Text, Encoding Encoding, UnixFileMode? Mode)
{
    public static Template? Read(string path, Complaints complaints)
    {
        if (complaints.Take<byte[]>(TextFile.ReadBytes(path)) is not { } bytes)
        {
            return null;
        }

        var encoding = bytes switch
        {
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        UnixFileMode? mode = OperatingSystem.IsWindows() ? null : File.GetUnixFileMode(path);
        return new(Path.GetFileName(path), encoding.GetString(bytes), encoding, mode);
    }

    public void Write(string folder, Placeholders values)
    {
        var path = Path.Combine(folder, Name);
        File.WriteAllBytes(path, Encoding.GetBytes(values.FillTemplate(Text)));
        if (!OperatingSystem.IsWindows() && Mode is { } mode)
        {
            File.SetUnixFileMode(path, mode | UnixFileMode.UserWrite);
        }
    }
}
