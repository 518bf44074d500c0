using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Spsa.Rx;

/// <summary>
/// Puts files and their names on the disk. On Unix, <c>FileStream.Flush</c> hides a failure, and cannot sync a folder.
/// </summary>
internal static class Disk
{
    private const int Interrupted = 4;

    // EINVAL and ENOTSUP, as Linux and macOS number them: the file system has no such thing as a sync.
    private static readonly int[] Unsupported = [22, OperatingSystem.IsLinux() ? 95 : 45];

    /// <exception cref="IOException">The disk reported an error.</exception>
    public static void Sync(FileStream file, bool isNew)
    {
        if (!OperatingSystem.IsWindows())
        {
            Sync((int)file.SafeFileHandle.DangerousGetHandle());
        }

        // macOS needs a second call to empty the drive's own cache, which this makes.
        file.Flush(flushToDisk: !OperatingSystem.IsLinux());
        if (isNew)
        {
            SyncFolder(Path.GetDirectoryName(file.Name)!);
        }
    }

    /// <summary>Opens a file that a writer may hold. On Unix, every <c>FileStream</c> would ask for a lock.</summary>
    public static FileStream OpenWithoutLock(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }

        var descriptor = OpenToRead(path);
        return descriptor >= 0
            ? new(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.Read)
            : throw new IOException($"{Marshal.GetLastPInvokeErrorMessage()}.");
    }

    public static void CreateFolder(string folder)
    {
        if (!Directory.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
        {
            CreateFolder(parent);
            Directory.CreateDirectory(folder);
            SyncFolder(parent);
        }
    }

    // A folder that may be written but not read cannot be opened, and has to go without.
    private static void SyncFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && OpenToRead(folder) is >= 0 and var descriptor)
        {
            using var closing = new SafeFileHandle(descriptor, ownsHandle: true);
            Sync(descriptor);
        }
    }

    private static void Sync(int descriptor)
    {
        while (FSync(descriptor) != 0 && Marshal.GetLastPInvokeError() is var error && !Unsupported.Contains(error))
        {
            if (error != Interrupted)
            {
                throw new IOException($"The disk did not take it: {Marshal.GetPInvokeErrorMessage(error)}.");
            }
        }
    }

    private static int OpenToRead(string path) => Open(Encoding.UTF8.GetBytes($"{path}\0"), flags: 0);

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int FSync(int descriptor);

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
