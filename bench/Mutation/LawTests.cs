using Spsa.Rx.Runner;
using Xunit;

namespace Spsa.Rx.Mutation;

/// <summary>The laws of <c>spsa verify</c> and nothing else, as the tests that a mutant must get past.</summary>
public class LawTests
{
    // A quarter of what spsa verify tries, so the score errs on the low side.
    private const int Cases = 25;

    /// <summary>Each subject of the families that the variable LAWS names.</summary>
    public static IEnumerable<object[]> Subjects =>
        from family in (Environment.GetEnvironmentVariable("LAWS") ?? "").Split(',')
        from subject in SubjectsOf(family).Index()
        select new object[] { family, subject.Index };

    /// <summary>It obeys its laws. It is made anew, so that its own making is mutated too.</summary>
    [Theory]
    [MemberData(nameof(Subjects))]
    public void Obeys(string family, int subject)
    {
        foreach (var law in SubjectsOf(family).ElementAt(subject).Laws)
        {
            Assert.Null(law.Check(seed: 1, Cases).Counterexample);
        }
    }

    private static IEnumerable<Subject> SubjectsOf(string family) =>
        BuiltInOperators.Families.Single(one => one.Name == family).Subjects();
}
