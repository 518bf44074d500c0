using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>A run's evaluations and answers on disk. docs/formats.md describes the lines.</summary>
internal sealed class Journal : IDisposable
{
    private readonly LineFile file;
    private readonly Dictionary<long, Dictionary<int, Evaluation>> rounds = [];
    private (long Step, Vec X) lastAnswer;
    private long lastStep;

    private Journal(LineFile file, Vec start) => (this.file, Leg, lastAnswer) = (file, new(start), (0, start));

    /// <summary>Where the part of the run that can be replayed begins.</summary>
    public Leg Leg { get; private set; }

    public static Journal Open(string path, JsonObject header)
    {
        var journal = new Journal(new(path), [.. header["parameters"]!.AsArray().Select(parameter => (double)parameter!["start"]!)]);
        try
        {
            journal.Load(path, header);
            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    public Evaluation? Find(Question question) =>
        rounds.TryGetValue(question.Step, out var round) && round.TryGetValue(question.Index, out var found) ? found : null;

    /// <summary>Whether the journal's round cannot be one of this size: it has a point too many, or went on without one.</summary>
    public bool IsForeign(long step, int size) =>
        rounds.TryGetValue(step, out var round) ? round.Keys.Max() >= size || (step < lastStep && round.Count < size) : step < lastStep;

    public void Add(Question question, Evaluation evaluation) => file.Append(new()
    {
        ["step"] = question.Step,
        ["index"] = question.Index,
        ["x"] = Numbers(question.X),
        ["value"] = evaluation.Failure is null ? evaluation.Value : null,
        ["failure"] = evaluation.Failure,
    });

    public void AddAnswer(long step, Vec x)
    {
        if (step > lastAnswer.Step)
        {
            Note(new() { ["step"] = step, ["answer"] = Numbers(x) });
        }
    }

    /// <summary>Marks the rounds in which everything failed as void, so that a mended program gets them again.</summary>
    public void Retry(long fromStep) => Note(new() { ["retry"] = fromStep });

    /// <summary>Begins a new leg at the last answer.</summary>
    public void Restart() => Note(new() { ["restart"] = Numbers(lastAnswer.X) });

    public void Dispose() => file.Dispose();

    private static JsonArray Numbers(Vec x) => new([.. x.Select(value => JsonValue.Create(value))]);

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

    private void Note(JsonObject line)
    {
        file.Append(line);
        Apply(line);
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
                if (begun)
                {
                    Apply(Parse(text) ?? throw new FormatException());
                }
                else if (JournalHeader.Objection(Parse(text) ?? [], header) is { } objection)
                {
                    throw new JournalException(path, objection);
                }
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
        }
    }

    private void Apply(JsonObject line)
    {
        static JsonNode Need(JsonNode? node) => node ?? throw new FormatException();
        static double Finite(JsonNode? node) => (double)Need(node) is var value && double.IsFinite(value) ? value : throw new FormatException();
        Vec Point(JsonNode? node) => Need(node).AsArray() is var x && x.Count == Leg.Start.Length ? [.. x.Select(Finite)] : throw new FormatException();
        if (line.ContainsKey("restart"))
        {
            var spent = rounds.Values.SelectMany(round => round.Values).ToList();
            Leg = new(Point(line["restart"]), Leg.Number + 1, Leg.Evaluations + spent.Count, Leg.Failed + spent.Count(one => one.Failure is not null));
            (lastAnswer, lastStep) = ((0, Leg.Start), 0);
            rounds.Clear();
        }
        else if (line.ContainsKey("retry"))
        {
            var from = (long)Need(line["retry"]);
            rounds.Keys.Where(step => step >= from).ToList().ForEach(step => rounds.Remove(step));
            (lastAnswer.Step, lastStep) = (Math.Min(lastAnswer.Step, from - 1), Math.Min(lastStep, from - 1));
        }
        else if (line.ContainsKey("answer"))
        {
            lastAnswer = ((long)Need(line["step"]), Point(line["answer"]));
        }
        else
        {
            var (step, index) = ((long)Need(line["step"]), (int)Need(line["index"]));
            var (value, failure) = line["value"] is null ? (double.NaN, (string?)line["failure"] ?? "It failed.") : (Finite(line["value"]), null);
            rounds.TryAdd(step, []);
            (rounds[step][index], lastStep) = (new(Point(line["x"]), value, failure), Math.Max(lastStep, step));
        }
    }
}
