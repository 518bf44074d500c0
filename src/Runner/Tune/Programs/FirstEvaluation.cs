namespace Spsa.Rx.Runner;

/// <summary>Shows the first evaluation that gave a value, because a program may warn of a mistake and still succeed.</summary>
internal sealed class FirstEvaluation(Action<string> say)
{
    private bool isShown;

    public void Show(ProcessResult ending, Reading reading, double value)
    {
        if (Interlocked.Exchange(ref isShown, true))
        {
            return;
        }

        var source = reading.Named.Count > 0 ? $"from {reading.Listed}" : "with no number read";
        string[] lines =
        [
            $"The first evaluation gave {Numbers.Short(value, 7)}, {source}.",
            .. Quoted("Its output:", ending.Output),
            .. Quoted("Its error output:", ending.Errors),
        ];
        say(string.Join('\n', lines));
    }

    private static IEnumerable<string> Quoted(string heading, OutputScanner printed) =>
        printed.End.Length == 0 ? [] : printed.Excerpt().Select(line => $"  | {line}").Prepend(heading);
}
