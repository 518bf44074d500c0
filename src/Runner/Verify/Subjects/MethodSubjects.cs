namespace Spsa.Rx.Runner;

/// <summary>The named methods that run in one process, with their laws.</summary>
internal static class MethodSubjects
{
    public static IEnumerable<Subject> All() =>
    [
    ];
}
