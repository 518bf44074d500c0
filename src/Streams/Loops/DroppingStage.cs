using System.Reflection;

namespace Spsa.Rx;

/// <summary>Names the filter that dropped an item, in a plain chain of stages none of which can answer later.</summary>
/// <remarks>
/// This is the library's only reflection into Rx. From outside, a dropped item looks just like one that is still to come, so
/// no public means gives this error at once or names the operator. It only turns a wait without end into an error: nothing is
/// scheduled by it. At a field or a name that it does not know, it finds nothing, and <see cref="Patience"/> reports the wait.
/// <c>DroppingStageTests</c> pins the field and each of Rx's names.
/// </remarks>
internal static class DroppingStage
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

    /// <summary>The error for an item that went into one observer and did not reach another. Null if it may yet.</summary>
    public static InvalidOperationException? Between(object first, object last) => FirstFilter(first, last) is { } filter
        ? new($"{filter} dropped an item or held it back, so the run would wait for ever. {Cure}")
        : null;

    private static string? FirstFilter(object? observer, object last)
    {
        string? filter = null;
        for (var count = 0; observer is not null && observer != last && count < LongestChain; count++)
        {
            var name = NestedName(observer.GetType());
            if (IsAmong(Filters, name))
            {
                filter ??= name.Split('+')[0];
            }
            else if (!IsAmong(OneForOne, name))
            {
                return null;
            }

            observer = observer is ISink own ? own.Next : NextInRx(observer);
        }

        return observer == last ? filter : null;
    }

    private static bool IsAmong(string[] prefixes, string name) =>
        prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    // A user's class gets no name, since it may be called anything.
    private static string NestedName(Type? type)
    {
        var known = type?.Assembly == typeof(Observable).Assembly || type?.Assembly == typeof(DroppingStage).Assembly;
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
