using System.Text;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>Reads one of a program's output streams in bounded memory, and keeps its end and each pattern's last match.</summary>
internal sealed class OutputScanner(IReadOnlyList<Regex> patterns)
{
    /// <summary>
    /// The longest last line or match, in characters. So much of the text is carried from one window to the next.
    /// </summary>
    public const int Kept = 1 << 17;

    private const int Window = 8 * Kept;
    private const int LinesShown = 15;
    private const int WidthShown = 200;

    private readonly StringBuilder window = new();
    private readonly (Match? Match, long End)[] last = new (Match?, long)[patterns.Count];
    private long dropped;
    private bool afterReturn;

    // The first lines, once they are no longer in the window.
    private string[]? beginning;

    /// <summary>The end of the text, with \n line ends and no trailing blank space.</summary>
    public string End { get; private set; } = "";

    /// <summary>Whether the last line is so long that its beginning was not kept.</summary>
    public bool IsLastLineCut => beginning is not null && End.Length == Kept && !End.Contains('\n');

    /// <summary>A pattern that was given up on because it took too long.</summary>
    public Regex? TooSlow { get; private set; }

    public static OutputScanner Of(string text, IReadOnlyList<Regex> patterns)
    {
        var scanner = new OutputScanner(patterns);
        scanner.Add(text);
        return scanner.Finish();
    }

    /// <summary>The last match that is not empty.</summary>
    /// <exception cref="RegexMatchTimeoutException">The pattern took too long.</exception>
    public static Match? LastMatch(Regex pattern, string text)
    {
        if (LastStart(pattern, text) is not { } start)
        {
            return null;
        }

        var match = pattern.Match(text, start);
        if (match.Index + match.Length < text.Length || text[^1] != '\n')
        {
            return match;
        }

        // NonBacktracking loses the groups of a match that takes in the text's final \n (dotnet/runtime#120202).
        // The other engine has only to repeat that one match, under the same time-out.
        var backtracking = new Regex($"{pattern}", pattern.Options & ~RegexOptions.NonBacktracking, pattern.MatchTimeout);
        var again = backtracking.Match(text, start);
        return (again.Index, again.Length) == (match.Index, match.Length) ? again : match;
    }

    public Match? LastMatch(int pattern) => last[pattern].Match;

    /// <summary>The last few lines for a message, or null if there is no text.</summary>
    public string? Shown(string what) => End.Length == 0 ? null : $"{what} ends:\n{End[Math.Max(0, End.Length - 2000)..]}";

    /// <summary>The first and the last few lines, each cut short if it is long.</summary>
    public IEnumerable<string> Excerpt()
    {
        var lines = End.Split('\n');
        var isWhole = beginning is null && lines.Length <= 2 * LinesShown;
        string[] shown = isWhole ? lines : [.. beginning ?? FirstLines(End), "...", .. lines.TakeLast(LinesShown)];
        return shown.Select(line => line.Length > WidthShown ? $"{line[..WidthShown]}..." : line);
    }

    public async Task Read(StreamReader stream, CancellationToken stop)
    {
        var buffer = new char[16_384];
        try
        {
            await Task.Yield();
            while (await stream.ReadAsync(buffer, stop) is > 0 and var count)
            {
                Add(new(buffer, 0, count));
            }
        }
        catch (OperationCanceledException)
        {
            // What has come so far is all that there is.
        }

        Finish();
    }

    public void Add(string text)
    {
        var chunk = afterReturn && text.StartsWith('\n') ? text[1..] : text;
        window.Append(chunk.Replace("\r\n", "\n").Replace('\r', '\n'));
        afterReturn = text.EndsWith('\r');
        if (window.Length >= Window)
        {
            Slide();
        }
    }

    /// <summary>Scans the rest, once all is added.</summary>
    public OutputScanner Finish()
    {
        var text = window.ToString();
        Scan(text);
        var filled = text.TrimEnd();
        beginning ??= filled.Length > Kept ? FirstLines(filled) : null;
        End = filled[Math.Max(0, filled.Length - Kept)..];
        return this;
    }

    private static string[] FirstLines(string text) => [.. text.Split('\n', LinesShown + 1).Take(LinesShown)];

    // Trailing blank space counts for nothing, so that a flood of empty lines cannot push the value out.
    private void Slide()
    {
        var text = window.ToString();
        beginning ??= FirstLines(text);
        var lineEnd = text.LastIndexOf('\n');
        Scan(lineEnd >= text.Length - Kept ? text[..(lineEnd + 1)] : text);
        var filled = text.AsSpan().TrimEnd().Length;
        var from = Math.Max(0, filled - Kept);
        from = text.IndexOf('\n', from, filled - from) is >= 0 and var first && from > 0 ? first + 1 : from;
        window.Clear().Append(text, from, filled - from).Append(text.Length - filled > Kept ? "\n" : text[filled..]);
        dropped += from;
    }

    // A match in the text that was carried over is found again, perhaps without its beginning, so only a later one replaces it.
    private void Scan(string text)
    {
        foreach (var (k, pattern) in patterns.Index().TakeWhile(_ => TooSlow is null))
        {
            try
            {
                if (LastMatch(pattern, text) is { } match)
                {
                    var end = dropped + match.Index + match.Length;
                    last[k] = end > last[k].End ? (match, end) : last[k];
                }
            }
            catch (RegexMatchTimeoutException)
            {
                TooSlow = pattern;
            }
        }
    }

    private static int? LastStart(Regex pattern, string text)
    {
        int? start = null;
        var deadline = Environment.TickCount64 + pattern.MatchTimeout.TotalMilliseconds;
        foreach (var match in pattern.EnumerateMatches(text))
        {
            if (Environment.TickCount64 > deadline)
            {
                throw new RegexMatchTimeoutException();
            }

            start = match.Length > 0 ? match.Index : start;
        }

        return start;
    }
}
