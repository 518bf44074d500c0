namespace Spsa.Rx.Runner;

/// <summary>The tool's exit statuses.</summary>
internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>Runs a command on good input, or prints all that is wrong with it.</summary>
    public static Task<int> OrRefuse<T>(this LanguageExt.Validation<Complaint, T> input, Func<T, Task<int>> run) =>
        input.Match(run, complaints => Task.FromResult(Terminal.Refuse(complaints)));
}
