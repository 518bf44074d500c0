using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>What must hold of every entry in the table of scenario methods. A new entry is tested as it is added.</summary>
public class MethodTableTests
{
    // Each objective pulls at both variables, and the pulls differ, so no two methods take the same path.
    private const string Agents = """
        steps = 60
        radius = 0.1
        gain = 0.02
        [[agent]]
        variables = { x = 1.0 }
        objective = "(x - 2)^2 + (x - y)^2"
        [[agent]]
        variables = { y = -1.0 }
        objective = "3*(y + 2)^2 + (x + 1)^2"

        """;

    public static TheoryData<string> Names => [.. MethodTable.All.Select(method => method.Name)];

    [Fact]
    public void Every_method_runs_and_ends_where_no_other_does()
    {
        var ends = MethodTable.All.Select(method => Vec.Of(Play(method.Name).Final)).ToList();
        Assert.All(ends, end => Assert.True(end.IsFinite));
        Assert.Distinct(ends.Append([1, -1]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_method_spends_what_its_entry_says(string name)
    {
        var method = Assert.Single(MethodTable.All, entry => entry.Name == name);
        var outcome = Play(name);
        Assert.Same(method, Open(name).Cell(0).Method);
        Assert.Equal(method.Sends, outcome.Costs.Messages > 0);
        Assert.Equal(method.Measures, outcome.Costs.Evaluations > 0);
        Assert.Equal(method.SharesVector, double.IsFinite(outcome.Disagreement));
    }

    [Fact]
    public void Every_method_that_measures_approaches_the_optimum_of_a_problem_with_relays()
    {
        const string Relayed = """
            steps = 2000
            radius = 0.1
            gain = 0.01
            problem = { kind = 'random-quadratics', agents = 5 }
            links = { topology = 'ring', hops = 2 }
            """;
        Assert.All(MethodTable.All.Where(method => method.Measures), method =>
        {
            var scenario = ScenarioTests.Read($"method = '{method.Name}'\n{Relayed}").SuccessToSeq().Head.Cell(0);
            var distances = RunRecorder.Record(scenario, 0, traced: true, _ => { }, default).Progress;
            Assert.InRange(distances[^1], 0, distances[0] / 10);
        });
    }

    [Fact]
    public void An_unknown_method_is_refused_with_exactly_the_tables_names()
    {
        var names = string.Join(", ", MethodTable.All.Select(method => method.Name));
        Assert.Equal(
            $"s.toml:1:10: 'no-such-thing' is not a known method. Choose from: {names}.",
            Assert.Single(ScenarioTests.Mistakes(Text("no-such-thing"))));
    }

    [Fact]
    public void A_scenario_without_a_method_is_refused() =>
        Assert.Contains("'method' is missing", Assert.Single(ScenarioTests.Mistakes(Agents)));

    [Fact]
    public void No_part_of_an_entry_can_be_left_out()
    {
        var parts = typeof(ScenarioMethod).GetProperties().Where(property => property.CanWrite).ToList();
        Assert.NotEmpty(parts);
        Assert.All(parts, part => Assert.NotNull(part.GetCustomAttribute<RequiredMemberAttribute>()));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_method_with_no_automatic_gain_asks_for_one(string name)
    {
        var method = MethodTable.All.Single(entry => entry.Name == name);
        var mistakes = ScenarioTests.Mistakes(Text(name).Replace("gain = 0.02", ""));
        Assert.Equal(method.HasAutomaticGain ? 0 : 1, mistakes.Count);
        Assert.All(mistakes, mistake => Assert.Contains("'gain' is missing", mistake));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Shared_variables_are_taken_by_just_the_methods_that_the_complaint_lists(string name)
    {
        const string Shared = "steps = 1\ngain = 1\nshared = { x = 1 }\nobjective = 'x^2'\nagent = [{}, {}]";
        var complaint = Assert.Single(ScenarioTests.Mistakes($"method = 'dspg'\n{Shared}"));
        var listed = Regex.Split(Regex.Match(complaint, @"must be (.*?)\.").Groups[1].Value, ", | or ");
        Assert.Equal(listed.Contains(name), ScenarioTests.Mistakes($"method = '{name}'\n{Shared}").Count == 0);
    }

    [Theory]
    [InlineData("period = 3")]
    [InlineData("phases = 'moving'")]
    public void A_methods_own_key_changes_its_run_and_gets_a_notice_from_any_other(string setting)
    {
        var key = setting.Split(' ')[0];
        foreach (var method in MethodTable.All)
        {
            var isOwn = method.Keys.Any(own => own.Name == key);
            var notices = Open(method.Name, setting).Notices;
            Assert.Equal(isOwn, !notices.Any(notice => notice.Contains($"'{key}' belongs to method")));
            Assert.Equal(isOwn, !Play(method.Name).Final.SequenceEqual(Play(method.Name, setting).Final));
        }
    }

    [Fact]
    public void A_methods_own_keys_have_the_manuals_defaults() =>
        Assert.Equal(Play("kiefer-wolfowitz", "period = 2\nphases = 'fixed'").Final, Play("kiefer-wolfowitz").Final);

    [Fact]
    public void The_manual_names_exactly_the_tables_methods()
    {
        var named = Regex.Matches(ManualRow("method").Split('|')[2], "`([^`]+)`").Select(match => match.Groups[1].Value);
        Assert.Equal(MethodTable.All.Select(method => method.Name).Order(), named.Order());
    }

    [Fact]
    public void The_manual_says_which_methods_read_a_key()
    {
        foreach (var method in MethodTable.All)
        {
            Assert.All(method.Keys, key => Assert.Contains($"`{method.Name}`", ManualRow(key.Name)));
            Assert.Equal(method.Links.AddsUpMessages, ManualRow("forget").Contains($"`{method.Name}`"));
        }
    }

    [Fact]
    public void The_help_describes_every_method()
    {
        var help = Assert.Single(SimulateCommand.Create().Arguments).Description;
        Assert.All(MethodTable.All, method => Assert.Contains($"\n{method.Name}: {method.Summary}", help));
    }

    private static string ManualRow(string key) => File
        .ReadLines(Path.Combine(AppContext.BaseDirectory, "docs", "formats.md"))
        .First(line => line.StartsWith($"| `{key}` |", StringComparison.Ordinal));

    private static string Text(string method, string settings = "") => $"method = '{method}'\n{settings}\n{Agents}";

    private static ScenarioFile Open(string method, string settings = "") =>
        ScenarioTests.Read(Text(method, settings)).IfFail(wrong => throw new InvalidDataException($"{wrong}"));

    private static RunOutcome Play(string method, string settings = "") =>
        RunRecorder.Record(Open(method, settings).Cell(0), 0, traced: false, _ => { }, default);
}
