using System.Reflection;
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
        law => Assert.Null(law.Check(seed: 1, cases: law.FalseAlarmRate > 0 ? 5 : 30).Counterexample));

    [Fact]
    public void Every_public_operator_and_method_is_a_subject()
    {
        var covered = BuiltInOperators.Subjects.Where(one => one.Laws.Any()).SelectMany(one => one.Covers).ToList();
        var operators = PublicOperators().Distinct().Order().ToList();

        var missing = string.Join(", ", operators.Except(covered));
        Assert.True(missing == "", $"Give these a subject with laws, in src/Runner/Verify/Subjects: {missing}");
        Assert.Empty(covered.Except(operators));
    }

    [Fact]
    public void The_longest_run_has_a_false_alarm_rate_below_one_in_a_million() =>
        Assert.InRange(BuiltInOperators.All.Sum(one => one.Law.FalseAlarmRate) * Limits.Cases, double.Epsilon, 1e-6);

    // Whatever takes a stream, or is a named method, or makes one of the values that stages are given.
    private static IEnumerable<string> PublicOperators()
    {
        Type[] families =
        [
            typeof(Perturbation), typeof(Channel), typeof(Latency), typeof(Clock), typeof(Gain), typeof(Radius),
            typeof(Oracle), typeof(Noise), typeof(Timing), typeof(Topology), typeof(Calibration),
        ];
        static bool IsStream(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IObservable<>);
        bool IsOperator(Type type, MethodInfo method) =>
            type == typeof(Methods) || type == typeof(Optimize) || (method.IsStatic && IsStream(method.ReturnType))
            || type.Name.EndsWith("Stages", StringComparison.Ordinal)
            || (families.Contains(type) && method.ReturnType == type);

        const BindingFlags Own = BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;
        return
            from type in typeof(Vec).Assembly.ExportedTypes.Concat(typeof(Stages).Assembly.ExportedTypes)
            from method in type.GetMethods(Own)
            where IsOperator(type, method) && method.Name is not ("op_Implicit" or "<Clone>$")
            select $"{type.Name}.{method.Name.Replace("get_", "")}";
    }
}
