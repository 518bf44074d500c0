using System.Text;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Data and link files as R, pandas, NetworkX and people write them, and sweeps over what they hold.</summary>
public sealed class RawDataTests : IDisposable
{
    private const string Rows = "site,t,y\nNorth,1.5,1\nSt. Paul,-2,0\nNorth,3,1\n";
    private const string Fit = """
        method = 'tracking'
        steps = 10
        shared = { a = 0, b = 0 }
        data = { file = 'd.csv', agent = 'site', loss = '(a*t + b - y)^2' }

        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("site,t,y\nNorth,1.5,TRUE\nSt. Paul,-2,FALSE\nNorth,3,True", false)]
    [InlineData("site;t;y\nNorth;1,5;WAHR\nSt. Paul;-2;FALSCH\nNorth;3;true", false)]
    [InlineData("'','site','t','y'\n'1','North',1.5,1\n'2','St. Paul',-2,0\n'3','North',3,1", false)]
    [InlineData("'site' 't' 'y'\n'1' 'North' 1.5 TRUE\n'2' 'St. Paul' -2 FALSE\n'7' 'North' 3 TRUE\n", true)]
    [InlineData("'site','t','y'\n'a','North',1.5,1\n'b','St. Paul',-2,0\n'c','North',3,1", true)]
    [InlineData("site,t,y\n1,North,1.5,1\n2,St. Paul,-2,0\n3,North,3,1", true)]
    [InlineData("site\tt\ty\na\tNorth\t1.5\t1\nb\tSt. Paul\t-2\t0\nc\tNorth\t3\t1", true)]
    [InlineData("        site    t y\n1      North  1.5 1\n2 'St. Paul' -2.0 0\n3      North  3.0 1", true)]
    [InlineData("# site t y note\nNorth 1.5 1 9\n'St. Paul' -2 0 9\nNorth 3 1 9", false)]
    [InlineData("site,t,y\nNorth,1.5,1,\nSt. Paul,-2,0,\nNorth,3,1,", false)]
    public void However_R_or_a_spreadsheet_wrote_the_table_it_gives_the_same_rows(string text, bool hasRowNames)
    {
        var file = Open(Fit, text.Replace('\'', '"'));
        var data = file.Cell(0).AgentList.Data!.File;
        Assert.Equal(["North", "St. Paul"], data.Agents);
        Assert.Equal([Vec.Of(1.5, 1, 3, 1), Vec.Of(-2, 0)], data.Rows);
        Assert.Equal(hasRowNames ? [true] : [], file.Notices.Select(notice => notice.Contains("row name")));
        Assert.Equal(["d.csv: Read 2 agents and 3 rows, 1 to 2 for each agent."], file.DataCounts);
    }

    [Theory]
    [InlineData("site,t,y\nn,1,5,2\ns,2,5,1", "more cells than the header")]
    [InlineData("site,t,y\n1,1,5,2\n1,2,5,1", "more cells than the header")]
    [InlineData("site t y z\nn 1 2 3\nn 2 3", "d.csv:3: The row has 3 cells between spaces, and the header 4")]
    public void Cells_that_may_have_shifted_are_refused(string text, string expected) =>
        Assert.Contains(expected, $"{Read(Fit, text).FailToSeq().Head}");

    [Theory]
    [InlineData("North", "north")]
    [InlineData("North", "North.")]
    [InlineData("New York", "new_york")]
    [InlineData("New York", "New\u00A0York")]
    [InlineData("Z\u00FCrich", "Zu\u0308rich")]
    [InlineData("São Paulo", "SAO PAULO")]
    [InlineData("Huế", "Hue\u0302\u0301")]
    [InlineData("Йошкар", "И\u0306ошкар")]
    [InlineData("서울", "\u1109\u1165\u110B\u116E\u11AF")]
    [InlineData("ながの", "なか\u3099の")]
    [InlineData("さっぽろ", "さっほ\u309Aろ")]
    [InlineData("A1", "Ａ１")]
    [InlineData("7", "007")]
    [InlineData("7", "7.0")]
    public void Names_that_look_alike_get_a_notice_and_stay_apart(string one, string other)
    {
        var file = Open(Fit, RowsOf(one, "elsewhere", one, other));
        Assert.Equal([one, "elsewhere", other], file.Cell(0).Agents.Select(agent => agent.Name));
        var expected = $"d.csv:5: These names look alike, but are taken for 2 agents: '{one}' (line 2), '{other}' (line 5).";
        Assert.Contains(expected, Assert.Single(file.Notices));
    }

    [Fact]
    public void Names_that_differ_get_none() => Assert.Empty(
        Open(Fit, RowsOf("1", "-1", "1.1", "11", "s1-11", "s11-1", "C", "C++", "かき", "かぎ", "Allen", "Sum Total2")).Notices);

    [Theory]
    [InlineData("NA", "If it marks a gap")]
    [InlineData("<NA>", "If it marks a gap")]
    [InlineData("nan", "If it marks a gap")]
    [InlineData("All", "If it only sums up")]
    [InlineData("Total", "If it only sums up")]
    [InlineData("North Total", "If it only sums up")]
    public void A_gap_or_a_margin_gets_a_notice_wherever_it_stands(string name, string expected)
    {
        var notice = Assert.Single(Open(Fit, RowsOf("North", name, "South", name)).Notices);
        Assert.Matches($"d.csv:3: .*'{name}'.*{expected}", notice);
    }

    [Fact]
    public void A_refusal_that_a_misspelt_name_caused_shows_the_notice_too()
    {
        const string Links = "links.topology = [['North', 'South'], ['South', 'North']]";
        var said = Read(Fit + Links, RowsOf("North", "South", "north")).FailToSeq().Select(one => one.Text).ToList();
        Assert.Contains(said, text => text.Contains("cut off"));
        Assert.Contains(said, text => text.Contains("look alike"));
    }

    [Fact]
    public void Many_names_that_look_alike_get_a_few_notices_and_a_count()
    {
        var notices = Open(Fit, RowsOf([.. Enumerable.Range(0, 30).SelectMany(k => (string[])[$"s{k}", $"S{k}"])])).Notices;
        Assert.Equal(6, notices.Count);
        Assert.Contains("25 more", notices[^1]);
    }

    [Theory]
    [InlineData("a b {'source': 'survey', 'delay': 2}\nb c {'target': 3, 'from': 1999}", "'source' is ignored")]
    [InlineData("from,to,source,delay\na,b,survey,2\nb,c,map,", "'source (column 3)' is ignored")]
    [InlineData("source,target,from,to,delay\na,b,1999,2001,2\nb,c,,,", "'from (column 3)' is ignored")]
    [InlineData("source,sender,receiver,delay\nsurvey,a,b,2\nmap,b,c,", "'source (column 1)' is ignored")]
    [InlineData("\"from\" \"to\" \"delay\"\n\"1\" \"a\" \"b\" 2\n\"2\" \"b\" \"c\" \"\"", "row name")]
    public void Nothing_else_on_a_line_replaces_a_links_ends(string text, string notice)
    {
        var complaints = new Complaints();
        var links = LinkFile.Read(new("l.csv", text), complaints);
        Assert.Equal([("a", "b", 2), ("b", "c", null)], links.Select(link => (link.From, link.To, link.Delay)));
        Assert.Equal(0, complaints.Count);
        Assert.Contains(complaints.Notices, one => one.Text.Contains(notice));
    }

    [Theory]
    [InlineData("North", 0, "")]
    [InlineData("St. Paul", 1, "")]
    [InlineData("St. Paul", 1, "agent = [{ name = 'North', rate = 0.5 }]")]
    [InlineData("St. Paul", 1, "agent = [{ name = 'St. Paul', rate = 0.5 }]")]
    public void An_agent_from_the_data_can_be_swept(string name, int index, string tables)
    {
        var file = Open($"{Fit}{tables}\n[sweep]\n'agent.{name}.crash' = [3, 5]\n'agent.{name}.noise.sd' = [1]");
        Assert.Equal([3, 5], Enumerable.Range(0, 2).Select(cell => file.Cell(cell).Agents[index].AgentOptions.Timetable?.Crash));
        Assert.NotNull(file.Cell(0).Agents[index].AgentOptions.Noise);
        Assert.Null(file.Cell(0).Agents[1 - index].AgentOptions.Timetable);
    }

    [Fact]
    public void A_swept_agent_must_be_in_the_data() => Assert.Contains(
        "s.toml:6:1: No row of the data is of 'Nroth'. Did you mean 'North'?",
        $"{Assert.Single(Read($"{Fit}[sweep]\n'agent.Nroth.rate' = [0.5, 1]").FailToSeq())}");

    [Theory]
    [InlineData("forget = 9", "'dspg', 'tracking'", false)]
    [InlineData("forget = 9", "'dspg', 'central'", true)]
    [InlineData("period = 3", "'dspg', 'kiefer-wolfowitz'", false)]
    [InlineData("period = 3", "'dspg', 'gossip'", true)]
    [InlineData("rate = 0.5", "'kiefer-wolfowitz', 'dspg'", false)]
    [InlineData("links.delivery = 0.5", "'central', 'tracking'", false)]
    [InlineData("links.delivery = 0.5", "'central', 'kiefer-wolfowitz'", true)]
    [InlineData("links.hops = 2", "'gossip', 'dspg'", false)]
    public void A_sweep_over_methods_warns_only_of_a_key_that_none_uses(string setting, string methods, bool warns) =>
        Assert.Equal(warns, Open($"{setting}\n{ScenarioTests.Good}\n[sweep]\nmethod = [{methods}]").Notices.Count > 0);

    private static string RowsOf(params string[] names) => $"site,t,y\n{string.Concat(names.Select(name => $"{name},1,2\n"))}";

    private ScenarioFile Open(string scenario, string data = Rows) =>
        Read(scenario, data).IfFail(wrong => throw new InvalidDataException($"{wrong}"));

    private LanguageExt.Validation<Complaint, ScenarioFile> Read(string scenario, string data = Rows)
    {
        File.WriteAllText(Path.Combine(folder.FullName, "d.csv"), data, Encoding.UTF8);
        return ScenarioFile.Read(new(Path.Combine(folder.FullName, "s.toml"), scenario));
    }
}
