using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in sources of directions, with their laws.</summary>
internal static class PerturbationSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Bernoulli", PerturbationLaws.Independent(Perturbation.Bernoulli)),
        new("Uniform", PerturbationLaws.Independent(Perturbation.Uniform)),
        new("ZigZag", PerturbationLaws.ZigZag((source, scale) => source.ZigZag(scale))),
    ];
}
