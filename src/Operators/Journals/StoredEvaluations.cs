namespace Spsa.Rx;

/// <summary>A journal's evaluations and given measurements: all in order, and those since the last restart by round.</summary>
internal sealed class StoredEvaluations
{
    private readonly List<Entry> entries = [];
    private readonly Dictionary<(long Confirms, long Step), Dictionary<int, Entry>> rounds = [];
    private readonly List<(long Rounds, Entry Entry)> late = [];
    private readonly List<Evaluation> superseded = [];
    private int beforeBeginning;

    public QuestionIds Ids { get; } = new();

    /// <summary>Those that count against the budget, through every restart.</summary>
    public long Count { get; private set; }

    public long Failed { get; private set; }

    public string? LastFailure { get; private set; }

    /// <summary>How many measurements were given.</summary>
    public int Given { get; private set; }

    /// <summary>How many there have been of either kind, and so the place of the next.</summary>
    public int Places => entries.Count;

    /// <summary>Every one that stands.</summary>
    public IEnumerable<Evaluation> All => Standing(entries);

    /// <summary>The same, and those that were voided, and the values that were corrected.</summary>
    public IEnumerable<Evaluation> Ever => entries.Select(entry => entry.Evaluation).Concat(superseded);

    /// <summary>Those that the run knew of when it began, or last restarted.</summary>
    public IEnumerable<Evaluation> Known => Standing(entries.Take(beforeBeginning));

    /// <summary>The measurements that were given since, each with the number of rounds that had ended.</summary>
    public IEnumerable<(long Rounds, Evaluation Evaluation)> Late => late.Select(one => (one.Rounds, one.Entry.Evaluation));

    /// <summary>The rounds since then, in their order.</summary>
    public IEnumerable<(long Confirms, Evaluation[] Evaluations)> Rounds =>
        rounds.OrderBy(round => round.Key).Select(round => (round.Key.Confirms, Standing(round.Value.Values).ToArray()));

    public Evaluation? Named(string id) => Ids.PlaceOf(id) is { } place ? entries[place].Evaluation : null;

    public IEnumerable<Evaluation> OfSearch(long step) =>
        rounds.TryGetValue((0, step), out var round) ? Standing(round.Values) : [];

    /// <summary>Those of a round's questions that have been evaluated.</summary>
    public List<(Question Question, Evaluation Evaluation)> Find(Round round) =>
        rounds.TryGetValue((round.Confirms, round.Step), out var stored)
            ? [.. round.Open.Where(open => stored.ContainsKey(open.Index)).Select(open => (open, stored[open.Index].Evaluation))]
            : [];

    /// <summary>Adds an evaluation, unless its question has one already.</summary>
    public bool Add(long confirms, long step, int index, string id, Evaluation evaluation)
    {
        var entry = new Entry(evaluation, id);
        rounds.TryAdd((confirms, step), []);
        if (!rounds[(confirms, step)].TryAdd(index, entry))
        {
            return false;
        }

        Keep(entry);
        Count++;
        Failed += evaluation.Failure is null ? 0 : 1;
        LastFailure = evaluation.Failure ?? LastFailure;
        return true;
    }

    /// <summary>Adds a measurement that came after so many rounds, or else before the run began.</summary>
    public void Give(Evaluation evaluation, long? afterRounds, string? id)
    {
        var entry = new Entry(evaluation, id);
        Ids.Tell(QuestionIds.OfGiven(++Given), Places);
        Keep(entry);
        if (afterRounds is { } ended)
        {
            late.Add((ended, entry));
        }
        else
        {
            beforeBeginning = rounds.Count == 0 && late.Count == 0 ? entries.Count : throw new FormatException();
        }
    }

    /// <summary>Gives an id a new value, and says where it is kept.</summary>
    public int Correct(string id, Evaluation corrected)
    {
        var place = Ids.PlaceOf(id) ?? throw new FormatException();
        var entry = entries[place];
        var old = entry.Evaluation;
        superseded.Add(old.X == corrected.X ? old : throw new FormatException());
        entry.Evaluation = old with { Value = corrected.Value, Failure = corrected.Failure, Outputs = corrected.Outputs };
        var failures = All.Where(one => one is { IsGiven: false, Failure: not null }).ToList();
        Failed = failures.Count;
        LastFailure = failures.LastOrDefault().Failure;
        return place;
    }

    public void Restart()
    {
        rounds.Clear();
        late.Clear();
        beforeBeginning = entries.Count;
    }

    /// <summary>Takes back the rounds from one on, of the search and of this budget's confirmation.</summary>
    public void Void(long fromStep, long budget)
    {
        var voided = rounds.Keys.Where(key => (key.Confirms == 0 || key.Confirms == budget) && key.Step >= fromStep).ToList();
        foreach (var key in voided)
        {
            foreach (var entry in rounds[key].Values)
            {
                entry.Voided = true;
                Count--;
                Failed -= entry.Evaluation.Failure is null ? 0 : 1;
                Ids.Void(entry.Id!);
            }

            rounds.Remove(key);
        }
    }

    private static IEnumerable<Evaluation> Standing(IEnumerable<Entry> entries) =>
        entries.Where(entry => !entry.Voided).Select(entry => entry.Evaluation);

    private void Keep(Entry entry)
    {
        if (entry.Id is { } id)
        {
            Ids.Tell(id, Places);
        }

        entries.Add(entry);
    }

    private sealed record Entry(Evaluation Evaluation, string? Id)
    {
        public Evaluation Evaluation { get; set; } = Evaluation;

        public bool Voided { get; set; }
    }
}
