using System.Text;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class InstanceFileTests
{
    private readonly List<string> notices = [];

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", " \t\n\n  ")]
    [InlineData("utf-8", "\n\uFEFF")]
    public void A_list_is_the_same_however_it_was_saved(string encoding, string between)
    {
        string[] names = ["cnf/a b.cnf", "-é", "it's", "a\"b\"", "1,5", "\"a\" \"b\"", "007"];
        var saving = Encoding.GetEncoding(encoding);
        byte[] bytes = [.. saving.Preamble, .. saving.GetBytes(string.Join(between, names) + between)];
        var read = TextFile.Decode("list", bytes, notices.Add).Bind(file => InstanceFile.Read(file, notices.Add));
        Assert.Equal(names, read.SuccessToSeq().Head);
        Assert.Empty(notices);
    }

    [Theory]
    [InlineData("\"a, \"\"b\"\" \"\n\"\"", "a, \"b\" ", 0)]
    [InlineData("# hard\n\"#1\"", "#1", 1)]
    [InlineData("Instance", "Instance", 1)]
    public void Quotes_are_a_spreadsheets_and_a_doubtful_line_gets_a_notice(string text, string name, int expected)
    {
        Assert.Equal([name], InstanceFile.Read(new("list", text), notices.Add).SuccessToSeq().Head);
        Assert.Equal(expected, notices.Count);
    }

    [Theory]
    [InlineData(" \n\n", "list: The file has no instances")]
    [InlineData("a\n\n\"a\"", "list:3: 'a' is on line 1 too")]
    [InlineData("a\t3", "list:1: The name has a tab")]
    public void A_mistake_is_refused_with_its_place(string text, string complaint) =>
        Assert.StartsWith(complaint, $"{Assert.Single(InstanceFile.Read(new("list", text), notices.Add).FailToSeq())}");

    [Fact]
    public void The_limits_are_exact()
    {
        bool IsRead(string text) => InstanceFile.Read(new("list", text), notices.Add).IsSuccess;
        var most = string.Join('\n', Enumerable.Range(0, Limits.Instances));
        var longest = new string('a', Limits.InstanceLength);
        Assert.Equal([true, false, true, false], [IsRead(most), IsRead(most + "\na"), IsRead(longest), IsRead(longest + "a")]);
    }
}
