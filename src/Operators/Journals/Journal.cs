using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>A run's evaluations and answers on disk. docs/formats.md describes the lines.</summary>
internal sealed class Journal : IDisposable
{
    private readonly LineFile file;
    private readonly int overlap;

    private Journal(LineFile file, JournalContents contents, int overlap) => (this.file, Contents, this.overlap) = (file, contents, overlap);

    /// <summary>What the file held when it was opened or restarted.</summary>
    public JournalContents Contents { get; }

    public static Journal Open(string path, Goal goal, Vec start, OptimizeOptions options)
    {
        var journal = new Journal(new(path), new(start), options.Overlap);
        try
        {
            journal.Load(path, JournalHeader.Of(goal, start, options));
            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    public void Add(Round round, Question question, Evaluation evaluation)
    {
        var line = new JsonObject
        {
            ["step"] = question.Step,
            ["index"] = question.Index,
            ["x"] = JournalNumbers.Of(question.X),
            ["value"] = JournalNumbers.Of(evaluation.Value),
            ["failure"] = evaluation.Failure,
        };
        if (round.Confirms > 0)
        {
            line["confirms"] = round.Confirms;
        }

        file.Append(line);
    }

    public void AddAnswer(long step, Answer answer)
    {
        if (step > Contents.LastAnswerStep)
        {
            file.Append(new() { ["step"] = step, ["answer"] = JournalNumbers.Of(answer.X), ["value"] = JournalNumbers.Of(answer.Value), ["evaluations"] = answer.Evaluations });
        }
    }

    /// <summary>Stores the final answer. If the program kept failing, voids those rounds instead, so that a mended one gets them again.</summary>
    public void Finish(Answer answer, long failingSince) =>
        file.Append(answer.Stop == StopReason.KeepsFailing ? new() { ["retry"] = failingSince } : new() { ["result"] = StoredAnswer.ToJson(answer) });

    /// <summary>Begins afresh at the last answer.</summary>
    public void Restart()
    {
        var line = new JsonObject { ["restart"] = JournalNumbers.Of(Contents.LastAnswer.X), ["version"] = JournalHeader.Version, ["overlap"] = (long)overlap };
        file.Append(line);
        Contents.Apply(line);
    }

    public void Dispose() => file.Dispose();

    private static JsonObject? Parse(string text)
    {
        try
        {
            return JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }

    private void Load(string path, JsonObject header)
    {
        // Only our own first line can be torn. Any other file must not be taken for an empty journal.
        var (opening, begun) = ($"{{\"format\":\"{JournalHeader.Format}\"", false);
        bool IsTorn(string text) => Parse(text) is null && (begun || opening.StartsWith(text, StringComparison.Ordinal) || text.StartsWith(opening, StringComparison.Ordinal));
        foreach (var (number, text) in file.Read(IsTorn))
        {
            try
            {
                var line = Parse(text) ?? (begun ? throw new FormatException() : []);
                if ((begun ? JournalHeader.TooNew(line) : JournalHeader.Objection(line, header)) is { } objection)
                {
                    throw new JournalException(path, objection);
                }

                Contents.Apply(line);
            }
            catch (Exception error) when (error is FormatException or InvalidOperationException or ArgumentException)
            {
                throw new JournalException($"{path}:{number}", "The line is damaged. Restore the file, or delete from this line on to lose only those evaluations.", error);
            }

            begun = true;
        }

        if (!begun)
        {
            file.Append(header);
            Contents.Apply(header);
        }
    }
}
