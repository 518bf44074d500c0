using System.IO.Pipes;
using System.Runtime.InteropServices;

namespace Spsa.Rx.Runner;

/// <summary>What Linux tells of a pipe to or from a program.</summary>
internal static class Pipe
{
    private const nuint FionRead = 0x541B;

    /// <summary>The bytes that are written but not yet read, at either end. Other systems give 0.</summary>
    public static int Unread(Stream pipe) =>
        Descriptor(pipe) is { } descriptor && Control(descriptor, FionRead, out var count) == 0 ? count : 0;

    /// <summary>The name that both ends have under /proc, or null on other systems.</summary>
    public static string? Name(Stream pipe) =>
        Descriptor(pipe) is { } descriptor ? new FileInfo($"/proc/self/fd/{descriptor}").LinkTarget : null;

    private static int? Descriptor(Stream pipe) =>
        OperatingSystem.IsLinux() && pipe is PipeStream { IsConnected: true } open
            ? (int)open.SafePipeHandle.DangerousGetHandle()
            : null;

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int descriptor, nuint request, out int count);
}
