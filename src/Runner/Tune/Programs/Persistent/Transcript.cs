using System.Text;

namespace Spsa.Rx.Runner;

/// <summary>What a persistent program prints from the end of one evaluation to the end of the next, with its answer.</summary>
internal sealed class Transcript(ValueReader reader)
{
    // So many lines that look like answers come from a program that does not wait to be asked.
    private const int Flood = 100_000;

    private readonly OutputScanner output = new([]);
    private readonly OutputScanner errors = new([]);
    private readonly StringBuilder line = new();
    private readonly string?[] parts = new string?[reader.Parts];
    private readonly List<string> answer = [];
    private int candidates;

    /// <summary>The line of JSON that the program is asked, or was asked last.</summary>
    public string Request { get; set; } = "";

    /// <summary>A line that looks like an answer, but came before the program had read the request.</summary>
    public string? Unasked { get; private set; }

    /// <summary>Two lines that could each be the answer.</summary>
    public (string First, string Second)? Rivals { get; private set; }

    public bool HasAnswer => parts.All(part => part is not null);

    public bool IsFlooded => candidates > Flood;

    /// <summary>The transcript that follows this one. It takes over a line that is not yet ended.</summary>
    public Transcript Next()
    {
        var next = new Transcript(reader) { Request = Request };
        next.line.Append(line);
        return next;
    }

    public void AddErrors(string text) => errors.Add(text);

    /// <param name="text">More of the standard output.</param>
    /// <param name="asked">Whether the program has read the request.</param>
    public void AddOutput(string text, bool asked)
    {
        output.Add(text);
        foreach (var (k, piece) in text.Split('\n', '\r').Index())
        {
            if (k > 0)
            {
                EndLine(asked);
            }

            line.Append(line.Length > OutputScanner.Kept ? "" : piece);
        }
    }

    private void EndLine(bool asked)
    {
        var text = line.Length > OutputScanner.Kept ? "" : line.ToString().TrimStart('\uFEFF');
        line.Clear();
        if (IsFlooded || reader.PartsIn(text, Request) is not [_, ..] given)
        {
            return;
        }

        candidates++;
        if (!asked)
        {
            Unasked ??= text;
            return;
        }

        answer.Add(text);
        foreach (var part in given)
        {
            Rivals ??= parts[part] is { } first ? (first, text) : null;
            parts[part] = text;
        }
    }

    public ProcessResult Result(TimeSpan elapsed) =>
        new(0, output.Finish(), errors.Finish(), elapsed) { Answer = string.Concat(answer.Select(text => text + "\n")) };
}
