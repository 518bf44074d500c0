using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Where input came from: a file or an option, and a line and column from 1 when they are known.</summary>
internal readonly record struct Place(string Source, int Line = 0, int Column = 0)
{
    /// <summary>The place just after <paramref name="text"/>, if that begins here.</summary>
    public Place After(ReadOnlySpan<char> text) => text.LastIndexOf('\n') is >= 0 and var lineEnd
        ? new(Source, Line + text.Count('\n'), text.Length - lineEnd)
        : this with { Column = Column + text.Length };

    public override string ToString() => (Line, Column) switch
    {
        (0, _) => Source,
        (_, 0) => $"{Source}:{Line}",
        _ => $"{Source}:{Line}:{Column}",
    };
}

/// <summary>One thing wrong with the input: the place, then the cause and the cure.</summary>
internal sealed record Complaint(Place Place, string Text)
{
    /// <summary>For a notice that the method has no use for a key, that key.</summary>
    public string? UnusedKey { get; init; }

    /// <summary>Whether it is a notice of how doubtful input was taken, which may be the cause of a complaint.</summary>
    public bool IsAssumption { get; init; }

    public Validation<Complaint, T> Fail<T>() => Validation<Complaint, T>.Fail(Prelude.Seq1(this));

    public override string ToString() => $"{Place}: {Text}";
}

/// <summary>Gathers complaints while a reader carries on, so that one attempt shows them all.</summary>
internal sealed class Complaints
{
    private readonly System.Collections.Generic.HashSet<Complaint> found = [];
    private readonly List<Complaint> notices = [];

    /// <summary>What is worth telling, but stops nothing.</summary>
    public IEnumerable<Complaint> Notices => notices.Distinct();

    public int Count => found.Count;

    /// <summary>Whether there are already more than will be shown, so that a reader can stop looking.</summary>
    public bool Overflowing => Count > Limits.ComplaintsShown;

    public void Add(Place place, string text) => found.Add(new(place, text));

    public void Unless(bool fine, Place place, string text) => _ = fine || found.Add(new(place, text));

    public void Notice(Place place, string text) => notices.Add(new(place, text));

    public void NoticeAssumed(Place place, string text) => notices.Add(new(place, text) { IsAssumption = true });

    public void NoticeUnused(Place place, string key, string text) => notices.Add(new(place, text) { UnusedKey = key });

    public void AddAll(IEnumerable<Complaint> complaints) => found.UnionWith(complaints);

    public void AddAll(Complaints others)
    {
        found.UnionWith(others.found);
        notices.AddRange(others.Notices);
    }

    /// <summary>The value if there is one. Otherwise its complaints join these.</summary>
    public T? Take<T>(Validation<Complaint, T>? input)
        where T : class
    {
        AddAll(input?.FailToSeq() ?? default);
        return input?.SuccessToSeq().FirstOrDefault();
    }

    public Validation<Complaint, T> Or<T>(Func<T> value) => Count == 0
        ? Validation<Complaint, T>.Success(value())
        : Validation<Complaint, T>.Fail(found.OrderBy(c => c.Place.Line).ThenBy(c => c.Place.Column).ToSeq().Strict());
}
