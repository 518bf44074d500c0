using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class EngineFileTests
{
    [Theory]
    [InlineData(
        "Pawn[0][1],-4,-20,20,2.5,0.0020\nSkill Level,7,0,20,1,0.0020\n",
        "Pawn[0][1],3,-20,20,2.5,0.0020\nSkill Level,8,0,20,1,0.0020\n")]
    [InlineData(
        "From Tuesday\n# a, 1, 2, 3, 4, 5\n\nPawn[0][1];-4,3;-20;20;2,5;0,002;\n\"Skill Level\";7;0;20;1;0,002",
        "Pawn[0][1],3,-20,20,2.5,0.002\nSkill Level,8,0,20,1,0.002\n")]
    [InlineData(
        "Pawn[0][1], int, -4.0, -20.0, 20.0, 2.5, 0.002\nSkill Level, INT, 7, 0, 20, 1, 0.002",
        "Pawn[0][1], int, 3, -20.0, 20.0, 2.5, 0.002\nSkill Level, int, 8, 0, 20, 1, 0.002")]
    [InlineData(
        """{"Pawn[0][1]": {"value": -4, "min_value": -20, "max_value": 20, "step": 2.5}, """
        + """ "Skill Level": {"step": 1, "value": 7, "min_value": 0, "max_value": 20},}""",
        "\"value\": 8")]
    public void Each_tuners_file_gives_the_same_parameters_and_takes_the_answer(string text, string written)
    {
        var list = ParameterFileTests.Read(text).SuccessToSeq().Head;
        Parameter[] expected =
        [
            new("Pawn[0][1]") { Min = -20, Max = 20, Scale = 2.5, Type = ParameterType.Whole },
            new("Skill Level") { Min = 0, Max = 20, Scale = 1, Type = ParameterType.Whole },
        ];
        Assert.Equal(expected, list.Parameters);
        Assert.Equal(Vec.Of(-4, 7), list.Start);
        Assert.Contains(written, list.Format!.Write(["3", "8"]));
        Assert.Equal(Vec.Of(3, 8), ParameterFileTests.Read(list.Format.Write(["3", "8"])).SuccessToSeq().Head.Start);
    }

    [Theory]
    [InlineData("0", 0.5)]
    [InlineData("-1", 0.5)]
    [InlineData("0.2", 0.2)]
    public void An_OpenBench_integer_needs_no_step_and_its_answer_has_no_empty_row(string step, double scale)
    {
        var list = ParameterFileTests.Read($"A, int, 10, 0, 20, {step}, 0.002\n").SuccessToSeq().Head;
        Assert.Equal(scale, list.Parameters[0].Scale);
        Assert.Equal($"A, int, 7, 0, 20, {step}, 0.002", list.Format!.Write(["7"]));
    }

    [Theory]
    [InlineData("a, float, 1, 0, 2, 1, 0.002")]
    [InlineData("a,0.85,0,2,0.05,0.002")]
    public void A_real_parameter_stays_real(string text) =>
        Assert.Equal(ParameterType.Real, ParameterFileTests.Read(text).SuccessToSeq().Head.Parameters[0].Type);

    [Theory]
    [InlineData("a,1,0,2,1\nb,1,0,2,1,0.002", "p.csv:1: The row is not name, start")]
    [InlineData("a,1,0,2,1,0.002\nb,1,5,0,2,1,0.002", "p.csv:2: The row is not name, start")]
    [InlineData("a,1,0,2,1,0.002\nb,x,0,2,1,0.002", "p.csv:2: start is 'x'")]
    [InlineData("{\n\"a\": {\"value\": 1}}", "p.csv:2: 'a' needs a number for min_value, max_value, step")]
    [InlineData("{\n\n\"a\": {", "p.csv:3: The JSON cannot be read")]
    public void A_mistake_is_named_with_its_line(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(ParameterFileTests.Read(text).FailToSeq()).ToString());

    [Theory]
    [InlineData("2*(a - b/4) + 1 <= 3*c - sqrt(4)", new[] { 2, -0.5, -3 }, double.NegativeInfinity, -3)]
    [InlineData("-a + 2^3 = a", new[] { -2.0, 0, 0 }, -8, -8)]
    [InlineData("b >= c", new[] { 0.0, 1, -1 }, 0, double.PositiveInfinity)]
    public void A_constraint_is_brought_to_its_coefficients(string text, double[] coefficients, double min, double max)
    {
        var expected = new LinearConstraint(coefficients) { Min = min, Max = max, Name = text };
        Assert.Equal(expected, ConstraintText.Read(text, ["a", "b", "c"], new()));
    }

    [Theory]
    [InlineData("a*b <= 1", "not linear")]
    [InlineData("1/a <= 1", "not linear")]
    [InlineData("abs(a) <= 1", "not linear")]
    [InlineData("a^2 <= 1", "not linear")]
    [InlineData("a < b", "one of ==, <= and >=")]
    [InlineData("a + z <= 1", "'z' is not a variable")]
    public void Any_other_constraint_is_refused(string text, string expected)
    {
        var complaints = new Complaints();
        Assert.Null(ConstraintText.Read(text, ["a", "b"], complaints));
        Assert.Contains(expected, string.Concat(complaints.Or(() => 0).FailToSeq()));
    }
}
