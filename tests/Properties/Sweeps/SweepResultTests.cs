using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using static Spsa.Rx.Tests.SweepTests;

namespace Spsa.Rx.Tests;

public sealed class SweepResultTests : IDisposable
{
    private static readonly string[] Files = ["results.csv", "convergence.csv", "report.html"];

    private readonly string folder = Directory.CreateTempSubdirectory("spsa-sweep").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task A_sweep_in_code_gives_the_numbers_of_the_same_scenario()
    {
        var file = ScenarioTests.Read("""
            method = "averaging"
            steps = 50
            runs = 3
            agent = [{ variables = { x0 = 1.0 } }, { variables = { x1 = 5.0 } }]
            [links]
            delivery = 0.5
            [sweep]
            gain = [0.1, 0.25]
            """).IfFail(wrong => throw new InvalidDataException($"{wrong}"));
        new SweepSummary(file, await SweepRunner.Run(file, 1, SweepRunner.Locally, (_, _) => { }, default)).WriteCsv(folder);
        string[] fromFile = [Read("results.csv"), Read("convergence.csv")];

        var gain = Setting.Of("gain", 0.1, 0.25);
        Network Pair(double a) =>
            new([Methods.Averaging([1.0], a), Methods.Averaging([5.0], a)]) { ChannelOf = file.Cell(0).Links.ChannelOf };
        var fromCode = await Saved(new([gain], run => new(Pair(gain[run]), optimum: [3.0, 3.0])) { Ticks = 50, Runs = 3 });
        Assert.Equal(fromFile, fromCode[..2]);
    }

    [Fact]
    public async Task Nothing_depends_on_the_locale()
    {
        async Task<string[]> Under(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            var loss = Setting.Of("loss", 0.25);
            var pair = Setting.Of("pair", (-0.5, 1.5));
            var saved = await Saved(new([loss, pair], run => Gossip(run, loss[run])) { Ticks = 20, Runs = 2 });
            Assert.Same(culture, CultureInfo.CurrentCulture);
            return saved;
        }

        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat.NumberDecimalSeparator = ",";
        odd.NumberFormat.NumberGroupSeparator = ".";
        odd.NumberFormat.NegativeSign = "−";
        Assert.Equal(await Under(CultureInfo.InvariantCulture), await Under(odd));
    }

    [Fact]
    public async Task A_users_text_stays_text()
    {
        var label = Setting.Of("<b>name</b>", "=1+1", "<script>a, \"b\"\n\u001b</script>");
        var saved = await Saved(new([label], run => Gossip(run)) { Ticks = 5, Title = "<i>title</i>" });
        Assert.Contains("\n'=1+1,1,false,x0,", saved[0]);
        Assert.Contains("\n\"<script>a, \"\"b\"\"\n\u001b</script>\",1,false,x0,", saved[0]);
        Assert.DoesNotMatch("<(script|b|i)>", saved[2]);
        Assert.Contains("&lt;i&gt;title", saved[2]);
        Assert.DoesNotContain('\u001b', saved[3]);

        var images = Regex.Matches(saved[2], "base64,([^\"]*)").Select(image => Convert.FromBase64String(image.Groups[1].Value));
        var tags = images.SelectMany(svg => XElement.Parse(Encoding.UTF8.GetString(svg)).Descendants()).ToList();
        Assert.Contains(tags, tag => tag.Value.Contains("<script>"));
        Assert.DoesNotContain(tags, tag => tag.Name.LocalName == "script");
    }

    [Fact]
    public async Task Runs_that_all_diverge_and_agents_that_never_listen_still_get_a_report()
    {
        var runaway = new Agent([0.0], node => node.Sample((own, _) => own.Next([double.PositiveInfinity])));
        var saved = await Saved(new([], _ => new(new([runaway, Still(0)]), optimum: [0.0, 0.0])) { Ticks = 5 });
        Assert.Contains("1 of 1 runs diverged", saved[2]);
    }

    [Fact]
    public async Task A_sweep_with_no_finished_cell_leaves_earlier_results()
    {
        var sweep = new Sweep([], run => Gossip(run)) { Ticks = 5 };
        var earlier = await Saved(sweep);
        (await sweep.RunAsync(new CancellationToken(canceled: true))).Save(folder);
        Assert.Equal(earlier[..3], Files.Select(Read));
    }

    private string Read(string name) => File.ReadAllText(Path.Combine(folder, name));

    // The three files, and then the table.
    private async Task<string[]> Saved(Sweep sweep)
    {
        var result = await sweep.RunAsync();
        result.Save(folder);
        return [.. Files.Select(Read), $"{result}"];
    }
}
