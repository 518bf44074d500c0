using System.Reflection;

namespace Spsa.Rx;

/// <summary>What the stages after a point in a pipeline can do with an item that has not come out at the end.</summary>
/// <remarks>
/// In Rx, an item that was dropped looks just like one that is still to come. So this follows the subscription from observer
/// to observer, once, and reads the operators' names. What it cannot follow or does not know is taken to be asynchronous.
/// </remarks>
/// <param name="Filter">The first operator that may drop an item or hold it back.</param>
/// <param name="Blocker">The first operator that may answer later, or null if none can.</param>
internal sealed record DownstreamStages(string? Filter, string? Blocker)
{
    private const int Longest = 1000;

    /// <summary>How long a stage that may answer later is waited for, after a filter, before the user is told of the filter.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private static readonly string[] Filters = ["Where", "Buffer", "Skip", "SkipWhile", "SkipLast", "Distinct", "DistinctUntilChanged", "OfType", "IgnoreElements", "TakeLast", "Aggregate", "ToList", "ToArray"];

    private static readonly string[] Immediate =
    [
        "Select", "Scan", "Do", "Cast", "Take", "TakeWhile", "TakeUntilPredicate", "Defer", "AsObservable", "Finally", "Using", "Timestamp",
        "SafeObserver", "AutoDetachObserver", "FusedSelect", "Inbox",
    ];

    private bool warned;

    /// <summary>Whether an item that did not come out at once never will.</summary>
    public bool Drops => Filter is not null && Blocker is null;

    /// <summary>Whether the item waits for another stream, which may be one of the same simulation.</summary>
    public bool Joins => Blocker is "Zip" or "CombineLatest" or "WithLatestFrom" or "Sample";

    public string Complaint => $"{Filter} dropped an item or held it back, so the run would wait for ever. Each stage of an update must emit one item for each that it receives. "
        + "To refuse a step, use RefuseSteps. To average estimates, use AverageEstimates.";

    public static DownstreamStages Between(object first, object last)
    {
        var (chain, observer) = (new DownstreamStages(null, null), (object?)first);
        for (var count = 0; observer != last; count++)
        {
            if (observer is null || count == Longest)
            {
                return chain with { Blocker = chain.Blocker ?? "A stage" };
            }

            var (name, variant) = NameOf(observer.GetType());
            var timed = variant.Contains("Time", StringComparison.Ordinal) || variant.Contains("Ferry", StringComparison.Ordinal) || variant is "Selector" or "Boundaries";
            var filters = Filters.Contains(name) || (name == "SelectMany" && variant.StartsWith("Enumerable", StringComparison.Ordinal));
            var immediate = Immediate.Contains(name) || (filters && !timed);
            (chain, observer) = (new(chain.Filter ?? (filters ? name : null), chain.Blocker ?? (immediate ? null : name)), Next(observer));
        }

        return chain;
    }

    /// <summary>If a filter may be what a slow stage hides, says so once on standard error, unless disposed in time.</summary>
    public IDisposable? WarnIfNoAnswer() => Filter is null || warned ? null : new Timer(_ => Warn(), null, Patience, Timeout.InfiniteTimeSpan);

    private void Warn()
    {
        warned = true;
        Console.Error.WriteLine($"Spsa.Rx: An update has had no answer for {Patience.TotalSeconds} s. A stage may just be slow, or else {Complaint}");
    }

    // Rx nests each observer in its variant, if there are several, and that in its operator.
    private static (string Name, string Variant) NameOf(Type type)
    {
        var names = new List<string>();
        for (var outer = type; outer is not null; outer = outer.DeclaringType)
        {
            names.Add(outer.Name.Split('`')[0]);
        }

        var known = type.Assembly == typeof(Observable).Assembly || type.Assembly == typeof(DownstreamStages).Assembly;
        return (known ? names[^1] : "A stage", names.Count > 2 ? names[^2] : "");
    }

    private static object? Next(object observer)
    {
        for (var type = observer.GetType(); type is not null; type = type.BaseType)
        {
            var fields = type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly);
            if (Array.Find(fields, field => field.FieldType.IsGenericType && field.FieldType.GetGenericTypeDefinition() == typeof(IObserver<>)) is { } downstream)
            {
                return downstream.GetValue(observer);
            }
        }

        return null;
    }
}
