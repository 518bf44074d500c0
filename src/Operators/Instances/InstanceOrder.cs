using System.Collections.Immutable;
using static System.FormattableString;

namespace Spsa.Rx;

/// <summary>Gives each new seed the instance that has been evaluated least. Points that are compared thus share one.</summary>
internal sealed record InstanceOrder
{
    /// <summary>The most instances in a run.</summary>
    public const int Most = 100_000;

    /// <summary>The names are shuffled, so that the first few are a fair sample even of a list that is sorted by size.</summary>
    public InstanceOrder(IReadOnlyList<string> names, Seed seed)
    {
        Shuffled = [.. names.Index().OrderBy(one => seed.Uniform(one.Index)).Select(one => one.Item)];
        Visits = ImmutableList.CreateRange(names.Select(_ => 0L));
        Queue = [.. names.Select((_, place) => (0L, place))];
    }

    public IReadOnlyList<string> Shuffled { get; }

    private ImmutableList<long> Visits { get; init; }

    private ImmutableSortedSet<(long Visits, int Place)> Queue { get; init; }

    /// <summary>The instances of the latest round's seeds. The next round may carry on with them.</summary>
    private ImmutableDictionary<Seed, int> Places { get; init; } = ImmutableDictionary<Seed, int>.Empty;

    public static IEnumerable<string?> Complaints(IReadOnlyList<string> names) =>
    [
        names.Count <= Most ? null : Invariant($"There are {names.Count:N0} instances. Give at most {Most:N0}."),
        names.Any(string.IsNullOrEmpty) ? "An instance has no name. Give each one." : null,
        names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { Key: { } twice }
            ? $"The instance '{twice}' comes twice. List each once."
            : null,
    ];

    /// <summary>A round's questions, each with its instance.</summary>
    public (InstanceOrder Next, Question[] Questions) Assign(IReadOnlyList<Question> round)
    {
        if (Shuffled.Count == 0)
        {
            return (this, [.. round]);
        }

        var next = round.Aggregate(this, (order, question) => order.Visiting(question.Seed));
        var ended = Places.Keys.Except(round.Select(question => question.Seed));
        Question[] assigned = [.. round.Select(question => question with { Instance = Shuffled[next.Places[question.Seed]] })];
        return (next with { Places = next.Places.RemoveRange(ended) }, assigned);
    }

    private InstanceOrder Visiting(Seed seed)
    {
        var place = Places.GetValueOrDefault(seed, Queue.Min.Place);
        var visits = Visits[place];
        return this with
        {
            Visits = Visits.SetItem(place, visits + 1),
            Queue = Queue.Remove((visits, place)).Add((visits + 1, place)),
            Places = Places.SetItem(seed, place),
        };
    }
}
