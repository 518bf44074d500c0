namespace Spsa.Rx.Sweeps;

/// <summary>The ways in which the system refuses a write.</summary>
internal static class WriteFailure
{
    /// <summary>Whether it is one of them, and so no bug.</summary>
    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException || IsTooLarge(error);

    /// <summary>The cause and the cure.</summary>
    public static string Explain(Exception error) => IsTooLarge(error)
        ? "It is over the limit on a file's size. Raise that with ulimit -f, or use another disk."
        : $"{error.Message.Split(" : '")[0].TrimEnd('.')}. Check the disk's free space, and the right to write there.";

    // This is what .NET makes of EFBIG.
    private static bool IsTooLarge(Exception error) => error is ArgumentOutOfRangeException { ParamName: "value" };
}
