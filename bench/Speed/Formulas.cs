using Spsa.Rx.Runner;

namespace Spsa.Rx.Speed;

/// <summary>A scenario's formula against the same C# expression, each called as an oracle calls it.</summary>
/// <remarks>An operation is one call.</remarks>
public class Formulas
{
    private const int Calls = 1000;

    private static readonly Dictionary<string, Func<Vec, double>> Expressions = new()
    {
        ["2*x^2 + x*y + y^2"] = v => (2 * (v[0] * v[0])) + (v[0] * v[1]) + (v[1] * v[1]),
        ["exp(x) - x + abs(sin(y))"] = v => Math.Exp(v[0]) - v[0] + Math.Abs(Math.Sin(v[1])),
    };

    private readonly Vec[] points = [.. Enumerable.Range(0, Calls).Select(n => Perturbation.Uniform(1).Draw(n, 2))];
    private Oracle written = null!;
    private Oracle compiled = null!;

    public static IEnumerable<string> Texts => Expressions.Keys;

    [ParamsSource(nameof(Texts))]
    public string Text { get; set; } = "";

    [GlobalSetup]
    public void Check()
    {
        written = Oracle.From(Expressions[Text]);
        compiled = Oracle.From(new Formula(Text).Compile(name => name == "x" ? 0 : 1));
        Same.Result([CSharp()], [Formula()]);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Calls)]
    public double CSharp() => Sum(written);

    [Benchmark(OperationsPerInvoke = Calls)]
    public double Formula() => Sum(compiled);

    private double Sum(Oracle oracle)
    {
        var sum = 0.0;
        foreach (var point in points)
        {
            sum += oracle.Measure(new(point, 1, 0, 0));
        }

        return sum;
    }
}
