namespace Spsa.Rx;

/// <summary>Questions whose answers are used together.</summary>
/// <param name="step">Its number.</param>
/// <param name="questions">In the order in which they are to be put.</param>
/// <param name="confirms">The budget whose answer it confirms, or 0 if it is part of the search.</param>
internal sealed class Round(long step, Question[] questions, long confirms = 0)
{
    private readonly Dictionary<int, Question> open = questions.ToDictionary(question => question.Index);
    private readonly SortedList<int, Evaluation> entered = new(questions.Length);

    public long Step => step;

    public long Confirms => confirms;

    public int Count => questions.Length;

    public IEnumerable<Question> Open => questions.Where(question => open.ContainsKey(question.Index));

    public bool IsComplete => open.Count == 0;

    /// <summary>The evaluations so far, in the order of their indices.</summary>
    public IReadOnlyList<Evaluation> Evaluations => [.. entered.Values];

    private Duels? Duels { get; init; }

    public Evaluation? this[int index] => entered.TryGetValue(index, out var found) ? found : null;

    /// <summary>The probe's questions, or as many as there is room for.</summary>
    public static Round Of(long step, Probe probe, Space space, Seed seed, long room)
    {
        // The start goes first, so that a program that cannot work shows it at once, and any budget gives a value.
        var iterate = probe.Design is { Plan.HasCentre: true } design ? design.IterateIndex : -1;
        var order = Enumerable.Range(0, probe.Count).OrderBy(k => step == 1 && k == iterate ? 0 : 1).Take((int)Math.Min(probe.Count, room));
        Question Plain(int k) => seed.For(probe[k].Group) is var draws ? new(step, k, space.Decode(probe[k].X, draws.For("dither"), probe.Design?.Narrowing ?? default), draws) : null!;

        // A point that rounds to the centre would, on the same seed, only repeat the same computation.
        var centre = iterate < 0 ? null : Plain(probe.StencilCount - 1);
        return new(step, [.. order.Select(Plain).Select(one => one.Index > centre?.Index && one.X == centre.X ? new(step, one.Index, one.X, seed.For("again").For(one.Index)) : one)]);
    }

    /// <summary>The probe's duels, or as many as there is room for.</summary>
    public static Round OfDuels(long step, Probe probe, Space space, Seed seed, long room)
    {
        var duels = new Duels(probe, seed);
        Vec Point(int k, int duel) => space.Decode(probe[k].X, seed.For(duel).For("dither"), probe.Design?.Narrowing ?? default);
        return new(step, [.. Enumerable.Range(0, (int)Math.Min(duels.Count, room)).Select(n => new Question(step, n, Point(duels[n].First, n), seed.For(n)) { Against = Point(duels[n].Second, n) })]) { Duels = duels };
    }

    /// <summary>The values at the points of the probe that it asks about. The last round of a budget may have only the first pairs.</summary>
    public Vec Values(Probe probe) => Duels?.Values([.. entered.Values.Select(one => one.Value)])
        ?? [.. entered.Values.Take(Count == probe.Count ? Count : 2 * Enumerable.Range(0, probe.Pairs).Count(j => entered.ContainsKey((2 * j) + 1))).Select(one => one.Value)];

    public bool IsOpen(Question question) => open.TryGetValue(question.Index, out var asked) && asked == question;

    public void Enter(Question question, Evaluation evaluation)
    {
        open.Remove(question.Index);
        entered.Add(question.Index, evaluation);
    }
}
