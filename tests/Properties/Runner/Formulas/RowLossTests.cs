using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>A loss by columns has the bits of the same loss a row at a time.</summary>
public class RowLossTests
{
    private const long Tick = 7;

    private static readonly string[] Columns = ["t", "y"];
    private static readonly Vec X = [0.3, -1.7];
    private static readonly double[] Edges = [0, -0.0, 1, -1, 0.5, -2.5, 1e308, 5e-324, double.PositiveInfinity, double.NaN];

    public static TheoryData<string> Losses => new(
        "(a*t + b - y)^2",
        "log(1 + exp(-y*(a*t + b))) + 0.1*(a^2 + b^4)",
        "t^3 / y - y^4 + abs(t)^a + a^y + t^-1 + abs(y)^0.5 + t^1",
        "sin(t) + cos(y) * tan(t) - sinh(t) / cosh(y) + tanh(t) * atan(y) + log2(abs(t)) - log10(abs(y))",
        "if(t > a, sqrt(t), b) + if(a, t, y) + if(a < b, 1, y) + if(t, 2, 3)",
        "(t < y) + 2*(t <= y) + 4*(t > y) + 8*(t >= y) + 16*(t == y) + 32*(t != y)",
        "1 / -t",
        "1 / min(t, y)",
        "1 / max(t, y)",
        "1 / floor(t) + 1 / abs(y)",
        "max(a, b, t, 0) * tick - exp(a) * pi",
        "a * tick",
        string.Join(" + ", Enumerable.Range(0, 100).Select(k => k < 40 ? $"a/{k + 1}" : $"t/{k}")),
        string.Join(" + ", Enumerable.Repeat("a*t", 600)));

    [Theory]
    [MemberData(nameof(Losses))]
    public void Any_number_of_rows_and_any_batch_give_the_same_bits(string text)
    {
        var formula = new Formula(text);
        var loss = formula.CompileLoss(Place, Columns);
        foreach (var count in (int[])[1, 3, 4, 7, 8, 65, 203])
        {
            Seed seed = count;
            var rows = Vec.Generate(2 * count, k => (6 * seed.Uniform(k)) - 3);
            var batch = Enumerable.Range(0, count).Select(k => (int)(count * seed.For("batch").Uniform(k)));
            AssertBits(ByRows(formula, rows, Enumerable.Range(0, count)), loss.Mean(X, rows, RowLoss.Blocks(rows, 2), Tick));
            AssertBits(ByRows(formula, rows, batch), loss.MeanOfBatch(X, rows, count, seed.For("batch"), Tick));
        }
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void Signed_zeros_and_numbers_that_are_not_finite_give_the_same_bits(string text)
    {
        const int Count = 8;
        var formula = new Formula(text);
        var loss = formula.CompileLoss(Place, Columns);
        foreach (var row in Edges.SelectMany(_ => Edges, (t, y) => Vec.Of(t, y)))
        {
            var rows = Vec.Concat([.. Enumerable.Repeat(row, Count)]);
            AssertBits(ByRows(formula, rows, Enumerable.Range(0, Count)), loss.Mean(X, rows, RowLoss.Blocks(rows, 2), Tick));
        }
    }

    private static int? Place(string name) => name is "a" or "b" ? name[0] - 'a' : null;

    private static double ByRows(Formula formula, Vec rows, IEnumerable<int> chosen)
    {
        var ofRow = formula.Compile(Place, Columns);
        var values = chosen.Select(row => ofRow(X, rows.Slice(2 * row, 2), Tick)).ToList();
        return values.Aggregate(0.0, (sum, value) => sum + value) / values.Count;
    }

    private static void AssertBits(double expected, double actual) => Assert.Equal($"{expected:R}", $"{actual:R}");
}
