using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>A run's evaluations and answers on disk. docs/formats.md describes the lines.</summary>
internal sealed class Journal : IDisposable
{
    private const string Opening = $"{{\"format\":\"{JournalHeader.Format}\"";

    private readonly LineFile file;
    private readonly string path;
    private readonly Vec start;
    private readonly int overlap;
    private long answered;

    private Journal(LineFile file, string path, Vec start, JournalContents contents, int overlap)
    {
        this.file = file;
        this.path = path;
        this.start = start;
        this.overlap = overlap;
        Contents = contents;
    }

    /// <summary>What the file holds, short of the evaluations and answers that were added since it was read.</summary>
    public JournalContents Contents { get; private set; }

    public QuestionIds Ids => Contents.Evaluations.Ids;

    /// <summary>The last round whose answer is in the file.</summary>
    public long LastAnswerStep => Math.Max(answered, Contents.LastAnswerStep);

    // After a finished run of an earlier version, a line itself must tell an earlier release that it is too new.
    private int? VersionToName => Contents.CanBeReplayed ? null : JournalHeader.Version;

    public static Journal Open(string path, Goal goal, Vec start, OptimizeOptions options)
    {
        var file = LineFile.ToWrite(path);
        var header = JournalHeader.Of(goal, start, options);
        try
        {
            var contents = Read(file, path, StartOf);
            var journal = new Journal(file, path, start, contents ?? new(start), options.Overlap);
            if (contents is null)
            {
                journal.Write(header);
            }

            return journal;
        }
        catch
        {
            file.Dispose();
            throw;
        }

        Vec StartOf(JsonObject found) =>
            JournalHeader.Difference(found, header) is { } difference ? throw new JournalException(path, difference) : start;
    }

    /// <summary>What a file's lines add up to, or null if it has none.</summary>
    /// <param name="file">The file.</param>
    /// <param name="path">Its name, for messages.</param>
    /// <param name="startOf">Given the header, checks it and gives the run's start.</param>
    public static JournalContents? Read(LineFile file, string path, Func<JsonObject, Vec> startOf)
    {
        JournalContents? contents = null;

        // Only our own first line can be torn. Any other file must not be taken for an empty journal.
        bool IsTorn(string text) => Parse(text) is null && (contents is not null || BeginsLikeHeader(text));
        foreach (var (number, text) in file.Read(IsTorn))
        {
            try
            {
                var line = Parse(text) ?? (contents is null ? [] : throw new FormatException());
                var otherFormat = contents is null ? JournalHeader.OtherFormat(line) : null;
                if ((otherFormat ?? JournalHeader.TooNew(line)) is { } objection)
                {
                    throw new JournalException(path, objection);
                }

                contents ??= new(startOf(line));
                contents.Apply(line);
            }
            catch (Exception error) when (IsDamage(error))
            {
                throw new JournalException(
                    $"{path}:{number}",
                    "The line is damaged. Restore the file, or delete from this line on to lose only those evaluations.",
                    error);
            }
        }

        return contents;
    }

    /// <summary>Records the budget of a run that goes on, if it is a new one.</summary>
    public void NoteBudget(long budget)
    {
        if (budget != Contents.Budget)
        {
            Write(new JsonObject { ["budget"] = budget });
        }
    }

    public void Add(Question question, Evaluation evaluation)
    {
        file.Append(EvaluationLines.Evaluated(question, evaluation));
        Ids.Close(question.Id);
    }

    /// <summary>Records those of the questions that it does not have yet.</summary>
    public void AddQuestions(IEnumerable<Question> questions) =>
        Write([.. questions.Where(question => !Ids.WasAsked(question.Id)).Select(EvaluationLines.Asked)]);

    /// <summary>Records measurements that came after so many rounds, or else before the run began.</summary>
    public void AddGiven(IEnumerable<Evaluation> given, long? rounds, string? id = null) =>
        Write([.. given.Select(evaluation => EvaluationLines.Given(evaluation, rounds, id).With("version", VersionToName))]);

    /// <summary>The evaluation that has this id in the file, also if it was added since that was read.</summary>
    public Evaluation? Find(string id) => ReadAgain().Evaluations.Named(id);

    /// <summary>Records a new value for an id that has one. The contents are then all that the file holds.</summary>
    public void Correct(string id, Evaluation evaluation)
    {
        file.Append(EvaluationLines.Correction(id, evaluation).With("version", VersionToName));
        Contents = ReadAgain();
        answered = 0;
    }

    public void AddAnswer(long step, Answer answer)
    {
        if (step > Contents.LastAnswerStep)
        {
            file.Append(new JsonObject
            {
                ["step"] = step,
                ["answer"] = JournalNumbers.Of(answer.X),
                ["value"] = JournalNumbers.Of(answer.Value),
                ["evaluations"] = answer.Evaluations,
            });
            answered = step;
        }
    }

    /// <summary>
    /// Stores the final answer. If the program kept failing, voids those rounds instead, so that a mended one gets them again.
    /// </summary>
    public void Finish(Answer answer, long failingSince) => file.Append(answer.Stop == StopReason.KeepsFailing
        ? new JsonObject { ["retry"] = failingSince }
        : new JsonObject { ["result"] = StoredAnswer.ToJson(answer) });

    /// <summary>Begins afresh at the last answer, or at another that takes its place.</summary>
    public void Restart(Answer? replacement = null)
    {
        var line = new JsonObject
        {
            ["restart"] = JournalNumbers.Of((replacement ?? Contents.LastAnswer).X),
            ["version"] = JournalHeader.Version,
            ["overlap"] = (long)overlap,
        };
        if (replacement is not null)
        {
            line["value"] = JournalNumbers.Of(replacement.Value);
        }

        Write(line);
        answered = 0;
    }

    public void Dispose() => file.Dispose();

    private static bool BeginsLikeHeader(string text) =>
        Opening.StartsWith(text, StringComparison.Ordinal) || text.StartsWith(Opening, StringComparison.Ordinal);

    private static bool IsDamage(Exception error) =>
        error is FormatException or InvalidOperationException or ArgumentException or OverflowException;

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

    private JournalContents ReadAgain() => Read(file, path, _ => start)!;

    private void Write(params JsonObject[] lines)
    {
        if (lines.Length > 0)
        {
            file.Append(lines);
            Array.ForEach(lines, Contents.Apply);
        }
    }
}
