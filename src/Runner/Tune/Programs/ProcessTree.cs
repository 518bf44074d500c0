using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>How a program ended.</summary>
/// <param name="Status">The exit status, or null after a timeout.</param>
/// <param name="Output">Its standard output.</param>
/// <param name="Errors">Its standard error.</param>
/// <param name="Elapsed">Its wall time.</param>
internal sealed record ProcessResult(int? Status, OutputScanner Output, OutputScanner Errors, TimeSpan Elapsed)
{
    /// <summary>The lines of a persistent program's output that are its answer.</summary>
    public string? Answer { get; init; }

    /// <summary>Why a persistent program gave no answer.</summary>
    public string? Fault { get; init; }

    public static string TimedOut(TimeSpan timeout) => $"The program was stopped after {timeout.TotalSeconds} s, its time-out.";
}

/// <summary>Runs a program to its end, scans what it prints, and on a timeout ends all that it started.</summary>
internal static class ProcessTree
{
    private const int SigKill = 9;
    private const int SigPipe = 13;

    // In a session of its own, a program's orphans can still be found, and the terminal's Ctrl-C reaches only us.
    private static readonly string? SetSid =
        OperatingSystem.IsLinux() ? Array.Find(["/usr/bin/setsid", "/bin/setsid"], File.Exists) : null;

    // .NET ignores SIGPIPE, and a program would inherit that. A signal that is caught is reset for it instead, so this catches
    // it with a function that does nothing.
    static ProcessTree()
    {
        if (!OperatingSystem.IsWindows())
        {
            var harmless = NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getpid");
            _ = Signal(SigPipe, harmless);
        }
    }

    public static IEnumerable<string> SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Starts a program with pipes for its input and both its outputs.</summary>
    public static Process Start(string program, IEnumerable<string> arguments) =>
        Process.Start(new ProcessStartInfo(SetSid ?? program, SetSid is null ? arguments : arguments.Prepend(program))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        })!;

    public static async Task<ProcessResult> Run(
        string program,
        IEnumerable<string> arguments,
        string input,
        IReadOnlyList<Regex> patterns,
        TimeSpan? timeout,
        CancellationToken cancellation)
    {
        using var process = Start(program, arguments);
        var began = Stopwatch.GetTimestamp();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var pipes = new CancellationTokenSource();
        deadline.CancelAfter(timeout ?? Timeout.InfiniteTimeSpan);
        var (output, errors) = (new OutputScanner(patterns), new OutputScanner(patterns));
        var piping = Task.WhenAll(
            output.Read(process.StandardOutput, pipes.Token),
            errors.Read(process.StandardError, pipes.Token),
            Feed(process.StandardInput, input, pipes.Token));
        int? status = null;
        try
        {
            await process.WaitForExitAsync(deadline.Token);
            status = process.ExitCode;

            // Without a session of its own, the program may die of a Ctrl-C just before we hear of it. That is no failure.
            var grace = SetSid is null && status != 0 ? 100 : 0;
            await Task.Delay(grace, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        catch (OperationCanceledException)
        {
            End(process);
        }

        var elapsed = Stopwatch.GetElapsedTime(began);

        // Something that it left in the background may hold the pipes open for ever.
        pipes.CancelAfter(TimeSpan.FromSeconds(2));
        await piping;
        return status != 0 && cancellation.IsCancellationRequested
            ? throw new OperationCanceledException(cancellation)
            : new(status, output, errors, elapsed);
    }

    // The tree goes first, while its members can still be traced to their parents.
    public static void End(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is AggregateException or System.ComponentModel.Win32Exception)
        {
            // One of them belongs to another user. The rest must still go.
        }

        if (SetSid is not null)
        {
            _ = Kill(-process.Id, SigKill);
        }
    }

    private static async Task Feed(StreamWriter input, string text, CancellationToken stop)
    {
        try
        {
            await using (input)
            {
                await input.BaseStream.WriteAsync(Encoding.UTF8.GetBytes(text), stop);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // A program need not read its input.
        }
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int signal, nint handler);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}
