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

    public int OpenCount => open.Count;

    public bool IsComplete => open.Count == 0;

    /// <summary>The evaluations so far, in the order of their indices.</summary>
    public IReadOnlyList<Evaluation> Evaluations => [.. entered.Values];

    private Duels? Duels { get; init; }

    /// <summary>
    /// The points that are not asked for, because they are known or come twice, and how to find each one's value.
    /// </summary>
    private Dictionary<int, Func<Round, double?>> Spared { get; init; } = [];

    public Evaluation? this[int index] => entered.TryGetValue(index, out var found) ? found : null;

    /// <summary>The probe's questions, or as many as there is room for.</summary>
    /// <param name="step">Its number.</param>
    /// <param name="probe">The probe.</param>
    /// <param name="space">Its coordinates.</param>
    /// <param name="seed">The round's own seed.</param>
    /// <param name="room">The most questions.</param>
    /// <param name="exact">If the objective has no noise, the values that it has given. No point is then asked for twice.</param>
    public static Round Of(long step, Probe probe, Space space, Seed seed, long room, Repeats? exact)
    {
        // The start goes first, so that a program that cannot work shows it at once, and any budget gives a value.
        var iterate = probe.Design is { Plan.HasCentre: true } design ? design.IterateIndex : -1;
        var order = Enumerable.Range(0, probe.Count).OrderBy(k => step == 1 && k == iterate ? 0 : 1);
        Question Plain(int k)
        {
            var draws = probe.Listing?.Seed?.For(k / probe.Listing.OnOneSeed) ?? seed.For(probe[k].Group);
            var dither = probe.Listing is null ? draws.For("dither") : default(Seed?);
            return new(step, k, space.Decode(probe[k].X, dither, probe.Design?.Narrowing ?? default), draws);
        }

        // A point that rounds to the centre would, on the same seed, only repeat the same computation.
        var centre = iterate < 0 ? null : Plain(probe.StencilCount - 1);
        Question Apart(Question one) =>
            one.Index > centre?.Index && one.X == centre.X ? new(step, one.Index, one.X, seed.For("again").For(one.Index)) : one;

        var (asked, spared) = (new List<Question>(), new Dictionary<int, Func<Round, double?>>());
        foreach (var question in order.Select(Plain).Select(Apart).TakeWhile(_ => asked.Count < room))
        {
            if (exact?.ValueAt(question.X) is { } known)
            {
                spared[question.Index] = _ => known;
            }
            else if (exact is not null && asked.Find(other => other.X == question.X) is { } twin)
            {
                spared[question.Index] = round => round[twin.Index]?.Value;
            }
            else
            {
                asked.Add(question);
            }
        }

        return new(step, [.. asked]) { Spared = spared };
    }

    /// <summary>A confirmation's questions.</summary>
    public static Round Of(long step, IEnumerable<Replicate> points, Seed seed, long confirms)
    {
        Question Ask(Replicate point, int k) => new(step, k, point.X, (point.KeepsSeed ? seed : seed.For(step)).For(point.Group))
        {
            Against = point.Against,
            Instance = point.Instance,
            Confirms = confirms,
        };
        return new(step, [.. points.Select(Ask)], confirms);
    }

    /// <summary>The probe's duels, or as many as there is room for.</summary>
    public static Round OfDuels(long step, Probe probe, Space space, Seed seed, long room)
    {
        var duels = new Duels(probe, seed);
        Question Duel(int n)
        {
            var dither = seed.For(n).For("dither");
            Vec Point(int k) => space.Decode(probe[k].X, dither, probe.Design?.Narrowing ?? default);
            var (first, second) = (Point(duels[n].First), Point(duels[n].Second));
            return new(step, n, first, seed.For(n)) { Against = first == second ? space.Neighbour(second, dither) : second };
        }

        return new(step, [.. Enumerable.Range(0, (int)Math.Min(duels.Count, room)).Select(Duel)]) { Duels = duels };
    }

    public double? ValueAt(int index) => this[index]?.Value ?? Spared.GetValueOrDefault(index)?.Invoke(this);

    /// <summary>
    /// The values at the points of the probe that it asks about. The last round of a budget may have only the first pairs.
    /// </summary>
    public Vec Values(Probe probe)
    {
        if (Duels is not null)
        {
            return Duels.Values([.. entered.Where((one, k) => one.Key == k).Select(one => one.Value.Value)]);
        }

        Vec first = [.. Enumerable.Range(0, probe.Count).Select(ValueAt).TakeWhile(value => value is not null).OfType<double>()];
        return first.Length == probe.Count || probe.Listing is not null
            ? first
            : first[..(2 * Math.Min(first.Length / 2, probe.Pairs))];
    }

    /// <summary>The same round, before anything is entered, with its questions changed.</summary>
    public Round With(Question[] changed) => new(step, changed, confirms) { Duels = Duels, Spared = Spared };

    /// <summary>Does without a question's value, if it is still open.</summary>
    public bool Drop(Question question) => IsOpen(question) && open.Remove(question.Index);

    public bool IsOpen(Question question) => open.TryGetValue(question.Index, out var asked) && asked == question;

    public void Enter(Question question, Evaluation evaluation)
    {
        open.Remove(question.Index);
        entered.Add(question.Index, evaluation with { Seed = question.Seed });
    }
}
