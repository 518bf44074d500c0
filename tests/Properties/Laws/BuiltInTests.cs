using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class BuiltInTests
{
    public static TheoryData<string> Operators => [.. BuiltInOperators.All.Select(one => one.Operator).Distinct()];

    // A sampled case already holds 20,000 draws.
    [Theory]
    [MemberData(nameof(Operators))]
    public void A_built_in_operator_obeys_its_laws(string name) => Assert.All(
        BuiltInOperators.All.Where(one => one.Operator == name).Select(one => one.Law),
        law => Assert.Null(law.Check(seed: 1, cases: law.FalseAlarmRate > 0 ? 10 : 100).Counterexample));

    [Fact]
    public void The_longest_run_has_a_false_alarm_rate_below_one_in_a_million() =>
        Assert.InRange(BuiltInOperators.All.Sum(one => one.Law.FalseAlarmRate) * Limits.Cases, double.Epsilon, 1e-6);
}
