using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class FormulaTests
{
    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2 ** -x * 8", 1)]
    [InlineData("1/2 + .5e1 - 1.", 4.5)]
    [InlineData("10 - x - y", 5)]
    [InlineData("12 / x / y", 2)]
    [InlineData("(x + 1)^3 - y^4", 48)]
    [InlineData("100000 * 100000", 1e10)]
    [InlineData("if(x <= 3, 1, 2) + (x != y) + (x < y)", 2)]
    [InlineData(" max(1, x, y) +\n min(x, y) ", 5)]
    [InlineData("cos(pi) + log(exp(0)) + sqrt(abs(-4)) + sin(0) + tan(0) + tanh(0)", 1)]
    [InlineData("x - (y - (x - y)^2)^2", 2)]
    public void A_formula_has_its_mathematical_value(string text, double value) => Assert.Equal(value, Evaluate(text));

    [Fact]
    public void A_long_sum_needs_no_deep_stack() =>
        Assert.Equal(60_000, Evaluate(string.Join('+', Enumerable.Repeat("x", 20_000))));

    [Theory]
    [InlineData("x + ", 5, "A number")]
    [InlineData("2x", 2, "products with *")]
    [InlineData("(x + y", 7, "closing )")]
    [InlineData("x + yy", 5, "Did you mean 'y'?")]
    [InlineData("1 + sine(x)", 5, "Did you mean 'sin'?")]
    [InlineData("sqrt(0,5)", 1, "one argument")]
    [InlineData("1 < x < 2", 7, "one comparison")]
    public void A_mistake_is_named_at_its_column(string text, int column, string cause)
    {
        var complaint = Assert.Single(Mistakes(text));
        Assert.Equal(column, complaint.Place.Column);
        Assert.Contains(cause, complaint.Text);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("x^", "")]
    [InlineData("abs(", ")")]
    public void Nesting_is_allowed_to_the_limit_and_refused_beyond(string open, string close)
    {
        string Nested(int depth) => string.Concat([.. Enumerable.Repeat(open, depth), "x", .. Enumerable.Repeat(close, depth)]);
        Assert.False(double.IsNaN(Evaluate(Nested(Limits.FormulaNesting))));
        Assert.Contains("nested", Assert.Single(Mistakes(Nested(10_000))).Text);
    }

    private static double Evaluate(string text)
    {
        Assert.Empty(Mistakes(text));
        return new Formula(text).Compile(name => name == "x" ? 0 : 1)([3, 2]);
    }

    private static List<Complaint> Mistakes(string text)
    {
        var complaints = new Complaints();
        new Formula(text).Check(["x", "y"], offset => new("formula", 1, offset + 1), complaints);
        return [.. complaints.Or(() => 0).FailToSeq()];
    }
}
