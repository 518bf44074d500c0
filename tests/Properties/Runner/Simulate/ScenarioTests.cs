using System.Text;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class ScenarioTests
{
    internal const string Good = """
        method = "dspg"
        steps = 1e2
        radius = 0.1
        gain = "0.1 / n"
        [[agent]]
        name = "é"
        variables = { x = 1.0 }
        objective = "x^2 + x*y"
        [[agent]]
        name = "b"
        variables = { y = -1 }
        objective = "y^2"

        """;

    [Theory]
    [InlineData("steps = 1e2", "stpes = 100", "2:1: 'stpes' is not a known key here. Did you mean 'steps'?")]
    [InlineData("steps = 1e2", "steps = 1.5", "2:9: 'steps' is 1.5, but must be a whole number")]
    [InlineData("steps = 1e2", "steps = ", "not valid TOML")]
    [InlineData("radius = 0.1", "radius = 0,1", "3:11: This is not valid TOML")]
    [InlineData("radius = 0.1", "radius = 0", "3:10: 'radius' is 0, but must be a number above 0")]
    [InlineData("radius = 0.1", "radius = 1\nradius = 2", "4:1: 'radius' is already set on line 3")]
    [InlineData("0.1 / n", "1 / (n - 1)", "4:8: 'gain' is Infinity at n = 1")]
    [InlineData("0.1 / n", "0.1 / k", "4:15: 'k' is not a variable")]
    [InlineData("\"dspg\"", "\"dsgp\"", "Did you mean 'dspg'?")]
    [InlineData("\"y^2\"", "\"\"\"\ny^2\n + z\"\"\"", "14:4: 'z' is not a variable")]
    [InlineData("y = -1", "y = -1, x = 2", "11:23: 'x' already belongs to agent 'é'")]
    [InlineData(
        "\"y^2\"", "\"y^2\"\n[links]\ntopology = [[\"é\", \"b\"]]", "8:22: Agent 'é' cannot hear 'b', which owns 'y'")]
    [InlineData("\"y^2\"", "\"y^2\"\n[links]\ndelivery = 70", "14:12: 'delivery' is 70, but must be a probability")]
    [InlineData("\"y^2\"", "\"y^2\"\n[sweep]\n\"links.delivery\" = [0.5, 2]", "14:26: 'delivery' is 2")]
    [InlineData(
        "\"y^2\"", "\"y^2\"\n[sweep]\nradios = [1, 2]", "14:1: 'radios' is not a known key here. Did you mean 'radius'?")]
    [InlineData("\"y^2\"", "\"y^2\"\n[sweep]\n\"agent.c.rate\" = [1]", "14:1: 'agent' holds no 'c'")]
    [InlineData("\"dspg\"", "\"dspg-consensus\"\nlinks.topology = [['b', 'é']]", "Add the link [\"é\", \"b\"]")]
    [InlineData("\"y^2\"", "\"y^2\"\nbounds.y = [0, 1]", "13:12: 'y' is [0, 1], but must be [min, max] around its start")]
    [InlineData(
        "\"y^2\"", "\"y^2\"\n[[links.outage]]\nfrom = 1\nisolate = ['bb']", "15:12: No agent is named 'bb'. Did you mean 'b'?")]
    [InlineData(
        "\"y^2\"", "\"y^2\"\n[[links.outage]]\nfrom = 1\nisolate = ['e\u0301']", "stores its accents as separate characters")]
    [InlineData("\"y^2\"", "\"y^2\"\n[sweep]\n'links.delivery' = [0.5, 2]\nlinks = [{ delivery = 1 }]", "14:26: 'delivery' is 2")]
    [InlineData("\"y^2\"", "\"y^2\"\n[sweep]\nnoise = [{ sd = -1 }]\n'noise.sd' = [1]", "14:17: 'sd' is -1")]
    [InlineData("steps = 1e2", "ticks = 100", "2:1: 'ticks' is not a known key here. Did you mean 'steps'?")]
    [InlineData("steps = 1e2", "steps = 1\nnoise = 0.1", "such as { kind = \"normal\", sd = 0.1 }")]
    [InlineData("\"y^2\"", "\"y^2\"\n[sweep]\ndelivery = [0.5]", "write \"links.delivery\"")]
    [InlineData("\"y^2\"", "\"y^2\"\nseed = 2", "Move it to the top")]
    public void A_mistake_is_named_with_its_place_and_cure(string good, string bad, string expected) =>
        Assert.Contains(expected, Assert.Single(Mistakes(Good.Replace(good, bad))));

    [Fact]
    public void A_sweep_reaches_into_tables_and_agents()
    {
        var file = Read(Good + "[sweep]\nlinks.delivery = [0.5, 1]\n\"agent.b.variables.y\" = [7, 8, 9]").SuccessToSeq().Head;
        Assert.Equal(6, file.Sweep.Count);
        Assert.Equal("links.delivery = 1, agent.b.variables.y = 8", file.Sweep.Describe(4));
        Assert.Equal(8, file.Cell(4).Agents[1].Start[0]);
    }

    [Fact]
    public void Input_beyond_a_limit_is_refused()
    {
        var thousand = $"[{string.Join(',', Enumerable.Range(1, 1000))}]";
        string Generated(int agents, string topology) =>
            $"method = 'dspg'\nsteps = 1\ngain = 1\nradius = 1\nlinks.topology = '{topology}'\n"
            + $"problem = {{ kind = 'random-quadratics', agents = {agents} }}";
        var hugeSweep = $"{Good}[sweep]\nradius = {thousand}\ngain = {thousand}\nseed = {thousand}";
        Assert.Contains("1e9 cells", Assert.Single(Mistakes(hugeSweep)));
        Assert.Contains("1,000,000", Assert.Single(Mistakes(Generated(1_000_001, "ring"))));
        Assert.Contains("2,000,000 links", Assert.Single(Mistakes(Generated(50_000, "complete"))));
        Assert.Contains("100 peers", Assert.Single(Mistakes(Generated(5_000, "star"))));
        Assert.Contains("Cells × runs × variables", Assert.Single(Mistakes($"runs = 1e5\n{Generated(1000, "ring")}")));
        Assert.NotEmpty(Mistakes($"a = {new string('[', 100_000)}"));
        Assert.NotEmpty(Mistakes($"a = {string.Concat(Enumerable.Repeat("{a=", 100_000))}"));
        Assert.NotEmpty(Mistakes($"[sweep{string.Concat(Enumerable.Repeat(".a", 100_000))}]"));
    }

    [Theory]
    [InlineData("\"y^2\"", "\"y^2\"\noptimum.y = 0", "5:3: Agent 'é' has no 'optimum'")]
    [InlineData(
        "radius = 0.1",
        "radius = -1\nsweep.radius = [1]",
        "3:10: 'radius' is -1, but must be a number above 0, \"auto\", or a formula in n. The sweep replaces it.")]
    [InlineData("\"y^2\"", "\"y^2\"\n[sweep]\n'noise.sd' = [1]\nnoise = [{ sd = 2 }]", "14:1: 'noise.sd' has no effect")]
    [InlineData("radius = 0.1", "radius = 0.1\nforget = 9", "4:1: 'forget' has no effect")]
    [InlineData("\"dspg\"", "\"dspg\"\nperiod = 3", "2:1: 'period' belongs to method = \"kiefer-wolfowitz\"")]
    [InlineData("\"dspg\"", "\"kiefer-wolfowitz\"\nlinks.delivery = 1", "2:1: 'links' has no effect on kiefer-wolfowitz")]
    public void What_would_silently_change_the_result_gets_a_notice(string old, string slip, string notice)
    {
        Assert.Empty(Read(Good).SuccessToSeq().Head.Notices);
        Assert.Contains(notice, Assert.Single(Read(Good.Replace(old, slip)).SuccessToSeq().Head.Notices));
    }

    [Fact]
    public void However_a_file_was_saved_it_gives_the_same_text()
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];
        var ways = encodings.SelectMany(e => new[] { (e, "\n", true), (e, "\r\n", false), (e, "\r", true) });
        foreach (var (encoding, end, marked) in ways)
        {
            byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Good.Replace("\n", end))];
            var warnings = new List<string>();
            Assert.Equal(Good, TextFile.Decode("s", bytes, warnings.Add).SuccessToSeq().Head.Text);
            Assert.Equal(encoding == Encoding.Latin1 ? 1 : 0, warnings.Count);
        }
    }

    internal static LanguageExt.Validation<Complaint, ScenarioFile> Read(string text) => ScenarioFile.Read(new("s.toml", text));

    internal static List<string> Mistakes(string text) => [.. Read(text).FailToSeq().Select(complaint => complaint.ToString())];
}
