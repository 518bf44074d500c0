using System.Text;
using System.Text.RegularExpressions;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class ValueReaderTests
{
    [Theory]
    [InlineData("loss=1\r\nloss=2.5\r\ndone", "", @"^loss=(?<l>\S+)$", null, 2.5)]
    [InlineData("", "10%\rloss=1.5D+01\r", @"loss=(?P<l>\S+)", null, 15)]
    [InlineData("n 4", "n 9", @"(?<=n )(\d+)", "value * x", 8)]
    [InlineData("W 3 L 1", "", @"W (?<w>\d+) L (?<l>\d+)", "w - l + seconds", 12)]
    [InlineData("log\n{\"x\": 2, \"loss\": 7, \"ok\": true}", "", null, null, 7)]
    [InlineData("{\"time\": {\"mean\": 3}, \"seconds\": 1}", "", null, "time_mean + seconds", 4)]
    [InlineData("", "", null, "seconds", 10)]
    [InlineData("loss = 3\n", "", @"\bloss = (?<v>\S+)\s+", null, 3)]
    [InlineData("", "loss = 3\r\n", @"^loss = (?<v>\S+\n)", null, 3)]
    public async Task The_value_is_read(string output, string errors, string? pattern, string? formula, double expected) =>
        Assert.Equal(expected, await Read(output, errors, pattern, formula));

    [Theory]
    [InlineData("Loss: 3", @"loss: (?<l>\S+)", null, "matches nothing. Its output ends:\nLoss: 3")]
    [InlineData("loss: 3,5", @"loss: (?<l>\S+)", null, "found '3,5' for l")]
    [InlineData("{\"a\": 1, \"b\": 2}", null, null, "Choose with --value")]
    [InlineData("{\"a\": 1}", null, "b", "needs 'b', but the output gave only a = 1")]
    [InlineData("{\"x\": 2, \"loss\": null}", null, null, "besides the parameters and the seed")]
    [InlineData("{\"seed\": 2, \"loss\": null}", null, null, "besides the parameters and the seed")]
    [InlineData("x 3", @"x (?<x>\d)", "2 * x", "both a group and a parameter")]
    [InlineData("0", null, "1 / value", "It must be finite")]
    [InlineData("aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!", @"^(?<n>a+)+$", null, "matches nothing")]
    [InlineData(
        "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!", @"^(?=a)(?<n>a|aa)+\1$", null, "took over 3 s")]
    public async Task A_fault_is_explained(string output, string? pattern, string? formula, string expected)
    {
        var fault = await Assert.ThrowsAsync<EvaluationException>(() => Read(output, "", pattern, formula));
        Assert.Contains(expected, fault.Message);
    }

    [Fact]
    public async Task The_last_match_is_found_wherever_it_lies_in_a_flood()
    {
        var chatter = string.Concat(Enumerable.Repeat("some chatter\n", 250_000));
        foreach (var at in Enumerable.Range(-2, 4).Select(k => 13 * (((8 * OutputScanner.Kept) / 13) + k)).Append(0))
        {
            Assert.Equal(123456789, await Read($"n=1\n{chatter[..at]}n=123456789\n{chatter[at..]}", "", @"n=(?<n>\d+)", null));
        }

        Assert.Equal(5, await Read("5" + new string('\n', 3_000_000), "", null, null));
    }

    [Fact]
    public void Groups_are_those_that_the_backtracking_engine_finds()
    {
        string[] before = ["", "^", @"\b", @"\A", @"\s*", "(?s).*?"];
        string[] groups = [@"(?<v>\S+)", @"(?<v>\d+)", "(?<v>.*)", @"(?<v>[^a]+)"];
        string[] after = ["", "$", @"\b", @"\s", @"\s+", @"\s*$", @"\n", @"\n?", @"\Z", @"\s*\z", @"\W+", @"\n^", @"$\n"];
        string[] texts = ["n=3", "n=3\n", "n=3\n\n", "n=3 \n", "n=1\nn=23\n", "n=3\na\n", "a\nn=3\n"];
        foreach (var text in from a in before from b in groups from c in after select $"{a}n={b}{c}")
        {
            var pattern = ValueReader.Of([text], null, new()).Patterns;
            Assert.All(texts, output => Assert.Equal(
                (text, Regex.Matches(output, text, RegexOptions.Multiline).LastOrDefault()?.Groups["v"].Value),
                (text, OutputScanner.Of(output, pattern).LastMatch(0)?.Groups["v"].Value)));
        }
    }

    [Fact]
    public async Task An_error_code_is_not_taken_for_the_value()
    {
        var reader = ValueReader.Of([], null, new());
        Assert.Equal(7, await Read(reader, "{\"loss\": 7}", ""));
        var fault = await Assert.ThrowsAsync<EvaluationException>(() => Read(reader, "{\"error\": \"full\", \"code\": 3}", ""));
        Assert.Contains("earlier ones gave 'loss'", fault.Message);
    }

    [Theory]
    [InlineData(200_000)]
    [InlineData(3_000_000)]
    public async Task The_end_of_a_last_line_that_is_too_long_is_not_taken_for_the_value(int length)
    {
        var line = $"1{new string('0', length)}.5\n";
        var failure = await Assert.ThrowsAsync<EvaluationException>(() => Read(line, "", null, null));
        Assert.Contains("over the limit of 131,072 characters", failure.Message);
        Assert.Equal(7, await Read(line + "7", "", null, null));
        Assert.Equal(10, await Read(line, "", null, "seconds"));
    }

    private static Task<double> Read(string output, string errors, string? pattern, string? formula) =>
        Read(ValueReader.Of(pattern is null ? [] : [pattern], formula, new()), output, errors);

    private static async Task<double> Read(ValueReader reader, string output, string errors)
    {
        async Task<OutputScanner> Scanned(string text)
        {
            var scanner = new OutputScanner(reader.Patterns);
            await scanner.Read(new(new MemoryStream(Encoding.UTF8.GetBytes(text))), default);
            return scanner;
        }

        var ending = new ProcessResult(0, await Scanned(output), await Scanned(errors), TimeSpan.FromSeconds(10));
        return reader.Value(reader.Read(ending), new Dictionary<string, double> { ["x"] = 2 });
    }
}
