using System.Reflection;

namespace Spsa.Rx;

/// <summary>What became of an item that went into a chain of Rx observers and did not come out at once.</summary>
/// <remarks>
/// This is the library's only reflection into Rx. From outside, an item that was dropped, one that waits for another stream and
/// one that is being worked on look alike. So no public means gives an error at once for the first, or lets virtual time go on
/// for the second and not the third. At a field or a name that it does not know, it finds neither: the item is waited for, and
/// <see cref="Patience"/> reports the wait. <c>ObserverChainTests</c> and <c>AsynchronousAgentTests</c> pin each name.
/// </remarks>
/// <param name="Filter">The first filter in a chain of which no stage can answer later, if it is such a chain.</param>
/// <param name="Joins">Whether the first stage that can answer later waits for another stream.</param>
internal readonly record struct ObserverChain(string? Filter, bool Joins)
{
    public const string Cure = "Each stage of an update must emit one item for each that it receives. "
        + "To refuse a step, use RefuseSteps. To average estimates, use AverageEstimates.";

    private const string NextObserverField = "_observer";
    private const int LongestChain = 1000;

    // An observer's class is nested in its operator's, and in a variant's where the operator has timed variants too.
    private static readonly string[] Filters =
    [
        "Where+", "Buffer+Count", "Skip+Count", "SkipWhile+", "SkipLast+Count", "TakeLast+Count", "SelectMany+Enumerable",
        "Distinct+", "DistinctUntilChanged+", "OfType+", "IgnoreElements+", "Aggregate+", "ToList+", "ToArray+",
    ];

    private static readonly string[] OneForOne =
    [
        "Select+", "Scan+", "Do+", "Cast+", "Take+", "TakeWhile+", "TakeUntilPredicate+", "Defer+", "AsObservable+",
        "Finally+", "Using+", "Timestamp+", "SafeObserver+", "AutoDetachObserver+", "FusedSelect+", "Inbox+",
    ];

    private static readonly string[] Joining = ["Zip+", "CombineLatest+", "Sample+", "WithLatestFrom+_+Second"];

    /// <summary>The error for an item that will never come out. Null if it may yet.</summary>
    public InvalidOperationException? Dropped =>
        Filter is null ? null : new($"{Filter} dropped an item or held it back, so the run would wait for ever. {Cure}");

    public static ObserverChain Between(object first, object last)
    {
        string? filter = null;
        var observer = (object?)first;
        for (var count = 0; observer is not null && observer != last && count < LongestChain; count++)
        {
            var name = NestedName(observer.GetType());
            if (IsAmong(Filters, name))
            {
                filter ??= name.Split('+')[0];
            }
            else if (!IsAmong(OneForOne, name))
            {
                return new(Filter: null, IsAmong(Joining, name));
            }

            observer = observer is ISink own ? own.Next : NextInRx(observer);
        }

        return new(observer == last ? filter : null, Joins: false);
    }

    private static bool IsAmong(string[] prefixes, string name) =>
        prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    // A user's class gets no name, since it may be called anything.
    private static string NestedName(Type? type)
    {
        var known = type?.Assembly == typeof(Observable).Assembly || type?.Assembly == typeof(ObserverChain).Assembly;
        return type is not null && known ? $"{NestedName(type.DeclaringType)}{type.Name.Split('`')[0]}+" : "";
    }

    // The base class holds the next stage. A class derived from it may have a field of that name for a side effect, as Do has.
    private static object? NextInRx(object observer)
    {
        FieldInfo? next = null;
        for (var type = observer.GetType(); type is not null; type = type.BaseType)
        {
            next = type.GetField(NextObserverField, BindingFlags.Instance | BindingFlags.NonPublic) ?? next;
        }

        return next?.GetValue(observer);
    }
}
