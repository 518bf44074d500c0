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

    private readonly StringBuilder window = new();
    private readonly (Match? Match, long End)[] last = new (Match?, long)[patterns.Count];
    private long dropped;
    private bool afterReturn;

    /// <summary>The end of the text, with \n line ends and no trailing blank space.</summary>
    public string End { get; private set; } = "";

    /// <summary>A pattern that was given up on because it took too long.</summary>
    public Regex? TooSlow { get; private set; }

    public Match? LastMatch(int pattern) => last[pattern].Match;

    /// <summary>The last few lines for a message, or null if there is no text.</summary>
    public string? Shown(string what) => End.Length == 0 ? null : $"{what} ends:\n{End[Math.Max(0, End.Length - 2000)..]}";

    public async Task Read(StreamReader stream, CancellationToken stop)
    {
        var buffer = new char[16_384];
        try
        {
            await Task.Yield();
            while (await stream.ReadAsync(buffer, stop) is > 0 and var count)
            {
                var skipped = afterReturn && buffer[0] == '\n' ? 1 : 0;
                var chunk = new string(buffer.AsSpan(skipped..count));
                window.Append(chunk.Replace("\r\n", "\n").Replace('\r', '\n'));
                afterReturn = buffer[count - 1] == '\r';
                if (window.Length >= Window)
                {
                    Slide();
                }
            }
        }
        catch (OperationCanceledException)
        {
            // What has come so far is all that there is.
        }

        var text = window.ToString();
        Scan(text);
        var filled = text.TrimEnd();
        End = filled[Math.Max(0, filled.Length - Kept)..];
    }

    // Trailing blank space counts for nothing, so that a flood of empty lines cannot push the value out.
    private void Slide()
    {
        var text = window.ToString();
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
                if (LastStart(pattern, text) is { } start)
                {
                    var match = pattern.Match(text, start);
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
