namespace Spsa.Rx.Runner;

/// <summary>The ways in which a persistent program fails to answer, each with its cure.</summary>
internal static class PersistentFaults
{
    public const string Unflushed = "The program answered only once its input was closed. " + Flush;

    public const string NoAnswer = "The program waits for more input, but gave no answer. " + Rule;

    public const string NeverReads = "The program prints values without reading its input. " + Loop;

    private const string Flush = "It must read one line at a time, and end each answer with a newline and a flush, "
        + "as in Python's print(value, flush=True).";

    private const string Rule = "An answer is a line of standard output: a number, or JSON with what --value needs, "
        + "or with --read the line that matches. For no result, print nan.";

    private const string Loop = "With --persistent it must read a line of JSON for each evaluation, and answer with a line.";

    private const string OneLine = "Print one such line for each evaluation. Send the others to standard error, "
        + "or tell the answer apart with --read or --value.";

    public static string Ended(int status, bool asked) => asked
        ? $"The program ended with status {status}, and gave no answer.{(status == 0 ? $" {Rule}" : "")}"
        : $"The program ended with status {status}, before it read its input. {Loop}";

    /// <summary>What may be wrong with a program that is still silent.</summary>
    public static string Silence(bool asked) => asked ? Flush : $"It is still starting, or does not read its input. {Loop}";

    public static string Slow(TimeSpan waited, bool asked) =>
        $"The program has not finished an evaluation after {waited.TotalSeconds:F0} s, and the run waits on. "
        + $"If it is only slow, all is well, and --timeout sets a limit. Otherwise: {Silence(asked)}";

    public static string Ambiguous(string first, string second) =>
        $"Both {Spelling.Quote(first)} and {Spelling.Quote(second)} could be the program's answer. {OneLine}";

    public static string Late(string line) =>
        $"The program printed {Spelling.Quote(line)} after a line that was taken for its answer, "
        + $"so values may have been misread, and no more are taken. {OneLine} Then begin a new journal.";
}
