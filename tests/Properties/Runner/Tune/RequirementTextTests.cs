using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class RequirementTextTests
{
    [Theory]
    [InlineData("a >= 37", 5, false, 37)]
    [InlineData("a>37", 5, false, 37)]
    [InlineData("37 <= a", 5, false, 37)]
    [InlineData("-1 > a * b", 10, true, -1)]
    [InlineData("a / b < 1 / 4", 2.5, true, 0.25)]
    [InlineData("a <= b + 1", 2, true, 0)]
    [InlineData("(a > 4) >= 0.9", 1, false, 0.9)]
    public void The_side_with_names_is_the_output_and_the_other_is_its_limit(
        string text, double output, bool isUpper, double limit)
    {
        var (requirement, formula) = RequirementText.Read(text, new())!;
        Assert.Equal((text, isUpper, limit), (requirement.Text, requirement.IsUpper, requirement.Limit));
        Assert.Equal(output, formula.Compile(name => name == "a" ? 0 : 1)([5, 2]));
    }

    [Theory]
    [InlineData("a <= 2 * b", true)]
    [InlineData("37 <= a - b", false)]
    public void Whoever_tells_an_output_by_hand_learns_if_it_is_a_difference(string text, bool isDifference)
    {
        var legend = ToldValues.Legend([RequirementText.Read(text, new())!.Requirement])!;
        Assert.Equal(isDifference, legend.Contains("its left side less its right"));
    }

    [Theory]
    [InlineData("a = 3", "Give a range")]
    [InlineData("a == 3", "Give a range")]
    [InlineData("a != 3", "It needs >= or <=")]
    [InlineData("a", "in quotes")]
    [InlineData("1 < a < 3", "one comparison at a time")]
    [InlineData("1 < 2", "a number that is read")]
    [InlineData("a < 1 / 0", "finite limit")]
    [InlineData("a < sqr(2)", "sqrt")]
    public void Anything_else_is_refused_with_a_cure(string text, string cure)
    {
        var complaints = new Complaints();
        Assert.Null(RequirementText.Read(text, complaints));
        Assert.Contains(cure, Assert.Single(complaints.Or(() => 0).FailToSeq()).Text);
    }
}
