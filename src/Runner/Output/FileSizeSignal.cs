using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spsa.Rx.Runner;

/// <summary>Makes a write past the limit on a file's size fail as others do. By default, SIGXFSZ would end the process.</summary>
internal static class FileSizeSignal
{
    // On Linux and macOS alike.
    private const PosixSignal Number = (PosixSignal)25;

    [ModuleInitializer]
    public static void Catch()
    {
        if (!OperatingSystem.IsWindows())
        {
            // The handle is never freed, since a write may be the last thing that the process does.
            GCHandle.Alloc(PosixSignalRegistration.Create(Number, signal => signal.Cancel = true));
        }
    }
}
