namespace Spsa.Rx.Runner;

/// <summary>What a program and its descendants are doing, as far as Linux's /proc tells. Elsewhere all is false.</summary>
/// <param name="Reading">A thread waits for input.</param>
/// <param name="Idle">A thread waits for input, and nothing else can wake any other.</param>
/// <param name="Busy">A thread runs, or sleeps for a set time.</param>
internal readonly record struct ProcessActivity(bool Reading, bool Idle, bool Busy)
{
    private enum Doing
    {
        Unknown,
        Reading,
        Working,
        WaitingForOthers,
    }

    /// <param name="process">The program's process.</param>
    /// <param name="input">The <see cref="Pipe.Name"/> of its standard input.</param>
    public static ProcessActivity Of(int process, string? input)
    {
        var threads = input is null ? [] : ThreadsUnder($"{process}", input);
        var reading = threads.Contains(Doing.Reading);
        var passive = threads.TrueForAll(doing => doing is Doing.Reading or Doing.WaitingForOthers);
        return new(reading, reading && passive, threads.Contains(Doing.Working));
    }

    private static List<Doing> ThreadsUnder(string process, string input)
    {
        List<Doing> threads = [];
        try
        {
            foreach (var thread in Directory.GetDirectories($"/proc/{process}/task"))
            {
                var children = File.ReadAllText($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
                threads.Add(OfThread(thread, input, children.Length > 0));
                threads.AddRange(children.SelectMany(child => ThreadsUnder(child, input)));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It has just ended, or we may not look.
            threads.Add(Doing.Unknown);
        }

        return threads;
    }

    // "syscall" has the call's number and arguments, and "wchan" the kernel's function in which the thread sleeps.
    // A read's first argument is its descriptor, and a futex's fourth is its time-out.
    private static Doing OfThread(string thread, string input, bool hasChildren)
    {
        var call = File.ReadAllText($"{thread}/syscall").TrimEnd().Split(' ');
        var function = File.ReadAllText($"{thread}/wchan");
        return call switch
        {
            ["running"] => Doing.Working,
            _ when function.Contains("nanosleep") => Doing.Working,
            [_, var descriptor, ..] when function.Contains("pipe") && NameOf(thread, descriptor) == input => Doing.Reading,
            [_, _, _, _, "0x0", ..] when function.Contains("futex") => Doing.WaitingForOthers,
            _ => function == "do_wait" && hasChildren ? Doing.WaitingForOthers : Doing.Unknown,
        };
    }

    private static string? NameOf(string thread, string descriptor) =>
        new FileInfo($"{thread}/fd/{Convert.ToUInt64(descriptor, 16)}").LinkTarget;
}
