namespace Spsa.Rx.Runner;

/// <summary>The keys that each method of a sweep has no use for. A key is worth a notice only if none of them uses it.</summary>
internal sealed class UnusedKeys
{
    private readonly HashSet<ScenarioMethod> methods = [];
    private readonly HashSet<(ScenarioMethod Method, Place Place, string? Key)> unused = [];

    /// <summary>Takes in the notices of one cell.</summary>
    public void Add(ScenarioMethod method, IEnumerable<Complaint> notices)
    {
        methods.Add(method);
        unused.UnionWith(notices.Select(notice => (method, notice.Place, notice.UnusedKey)));
    }

    /// <summary>Whether a notice holds for the whole sweep.</summary>
    public bool Stands(Complaint notice) =>
        notice.UnusedKey is null || methods.All(method => unused.Contains((method, notice.Place, notice.UnusedKey)));
}
