using static System.FormattableString;

namespace Spsa.Rx;

/// <summary>What each id in a journal stands for, and where its value is kept. No id ever stands for two points.</summary>
internal sealed class QuestionIds
{
    private readonly Dictionary<string, Evaluation> asked = [];
    private readonly Dictionary<string, int> told = [];

    /// <summary>The question under an id that has stood for nothing else.</summary>
    /// <param name="question">As its round has it.</param>
    /// <param name="restarts">How many restarts came before it. Each numbers its rounds afresh.</param>
    public Question Name(Question question, int restarts)
    {
        var first = restarts == 0 ? question : question with { Alias = Invariant($"s{restarts}{question.Id}") };
        var named = first;
        for (var variant = 2; asked.Count > 0 && asked.TryGetValue(named.Id, out var other) && !question.IsOf(other); variant++)
        {
            named = first with { Alias = Invariant($"{first.Id}v{variant}") };
        }

        return named;
    }

    public bool WasAsked(string id) => asked.ContainsKey(id);

    /// <summary>The point and the seed of a question that was handed out, and has no value.</summary>
    public Evaluation? Awaited(string id) => !told.ContainsKey(id) && asked.TryGetValue(id, out var point) ? point : null;

    /// <summary>The id of a measurement that was given, by their count from 1.</summary>
    public static string OfGiven(int number) => Invariant($"g{number}");

    /// <summary>The place of its value among the journal's evaluations, if it has one.</summary>
    public int? PlaceOf(string id) => told.TryGetValue(id, out var place) ? place : null;

    public void Ask(string id, Evaluation point) => asked.TryAdd(id, point);

    public void Tell(string id, int place) => told[id] = place;

    /// <summary>Takes a value back, so that the question can be answered again.</summary>
    public void Void(string id) => told.Remove(id);

    /// <summary>Forgets a question that this process will not meet again.</summary>
    public void Close(string id) => asked.Remove(id);

    /// <summary>Forgets all values. Before version 3, a restart used the same ids again.</summary>
    public void Reuse() => told.Clear();
}
