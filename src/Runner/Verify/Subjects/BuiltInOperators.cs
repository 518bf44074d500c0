using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>An operator, or a few that only work together, with the laws that it must obey.</summary>
/// <param name="Name">Its name in the output, and for <c>--filter</c>.</param>
/// <param name="Laws">The laws.</param>
/// <param name="Covers">The public members whose purpose the laws pin down, each as Type.Member.</param>
internal sealed record Subject(string Name, IEnumerable<Law> Laws, params string[] Covers);

/// <summary>Every built-in operator and method, with the laws that it must obey.</summary>
internal static class BuiltInOperators
{
    /// <summary>Each family's subjects are made when they are asked for.</summary>
    public static IReadOnlyList<(string Name, Func<IEnumerable<Subject>> Subjects)> Families { get; } =
    [
        ("perturbations", PerturbationSubjects.All),
        ("estimators", EstimatorSubjects.All),
        ("channels", ChannelSubjects.All),
        ("rules", RuleSubjects.All),
        ("tuning", TuningSubjects.All),
        ("networks", NetworkSubjects.All),
        ("methods", MethodSubjects.All),
        ("stages", StageSubjects.All),
    ];

    public static IReadOnlyList<Subject> Subjects => field ??= [.. Families.SelectMany(family => family.Subjects())];

    public static IReadOnlyList<(string Operator, Law Law)> All =>
        field ??= [.. from subject in Subjects from law in subject.Laws select (subject.Name, law)];
}
