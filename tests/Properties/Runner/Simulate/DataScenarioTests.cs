using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.LinearRegression;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Scenarios with a shared vector, data and link files, and automatic gains.</summary>
public sealed class DataScenarioTests : IDisposable
{
    private const string Rows = "site,t,y\nnorth,1.5,2\nsouth,-2,0.25\nnorth,3,1\n";
    private const string Fit = """
        method = 'tracking'
        steps = 3000
        shared = { a = 0, b = 0 }
        [data]
        file = 'd.csv'
        agent = 'site'
        loss = '(a*t + b - y)^2'

        """;

    private const string Linked = Fit + "[links]\ntopology = { file = 'l.csv' }\n";

    private static readonly string Examples = Path.Combine(AppContext.BaseDirectory, "examples");

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("Readings, May\n\nnote; Y ;SITE;t\na, b;2;north;1,5\n;;;\n;0,25;south;−2\nnote; Y ;SITE;t\n;1;\"north\";3")]
    [InlineData("t\ty\tsite\t\n1.5\t2\tnorth\t\n-2\t2.5E-01\tsouth\n3\t1\tnorth")]
    public void However_the_data_was_saved_it_gives_the_same_rows(string text)
    {
        var data = Read(Fit, text).SuccessToSeq().Head.Cell(0).AgentList.Data!.File;
        Assert.Equal(["north", "south"], data.Agents);
        Assert.Equal([Vec.Of(1.5, 2, 3, 1), Vec.Of(-2, 0.25)], data.Rows);
    }

    [Theory]
    [InlineData("site,t,y\nn,1,2\nn,,2", "d.csv:3: Column 't' is empty")]
    [InlineData("site,t,y,note\nn,1,n/a,x", "d.csv:2: Column 'y' is 'n/a', which is not a number")]
    [InlineData("site,t,y\nn,1,5,2", "d.csv:2: The row has more cells")]
    [InlineData("site;t;y\nn;1,000;2", "could be thousands")]
    [InlineData("site,t,y\n,1,2", "d.csv:2: Column 'site' must name")]
    [InlineData("site,t,yy\nn,1,2", "d.csv:1: No column is headed 'y'")]
    [InlineData(",site,t,z,\n0,n,1,2,", "Choose from: site, t, z.")]
    [InlineData("site,t,y", "There are no rows")]
    [InlineData("", "d.csv:1: The file is empty")]
    [InlineData(" \r\n\r\n", "d.csv:1: The file is empty")]
    [InlineData(",,,\n,,,\n", "d.csv:1: The file is empty, or has no header")]
    [InlineData("\n1\n2\n", "d.csv:1: The file is empty, or has no header")]
    public void A_mistake_in_the_data_is_named_by_line_and_column(string text, string expected) =>
        Assert.Contains(expected, $"{Assert.Single(Read(Fit, text).FailToSeq())}");

    [Theory]
    [InlineData("from,to,delivery,delay\nnorth,south,0.25,2\nsouth,north,,")]
    [InlineData("Links\nDelay;Target;Source;loss\n2;south;north;75%\n;north;south;")]
    [InlineData(
        "# written by NetworkX\nnorth south {'weight': 3, 'delivery': np.float64(0.25), 'delay': 2}\nsouth north {}")]
    [InlineData("0 1 0.25 2\n1 0")]
    public void However_the_links_were_written_each_has_its_own_loss_and_delay(string text)
    {
        var links = Read(Linked, links: text).SuccessToSeq().Head.Cell(0).Links;
        ChannelLaws.Independent(links.ChannelOf(new(0, 1)), 0.25, Latency.Fixed(2)).Verify(cases: 1);
        ChannelLaws.Independent(links.ChannelOf(new(1, 0)), 1).Verify(cases: 1);
    }

    [Theory]
    [InlineData("north,south", "no path of links leads from 'south' to 'north'")]
    [InlineData("north,south,1\nsouth,north,0", "no path of links leads from 'south' to 'north'")]
    [InlineData("north,south,2\nsouth,north", "l.csv:1: delivery is '2', but must be a probability")]
    [InlineData("north,south\nsouth,north\nsouth,nroth", "l.csv:3: No agent is named 'nroth'")]
    public void A_graph_that_cannot_work_is_refused(string text, string expected) =>
        Assert.Contains(expected, $"{Assert.Single(Read(Linked, links: text).FailToSeq())}");

    [Fact]
    public void Agents_may_be_named_like_headings() =>
        Assert.Equal(4, LinkFile.Read(new("l.csv", "source,relay\nrelay,target\nsource,target\ntarget,source"), new()).Count);

    [Fact]
    public void A_worker_reads_no_files()
    {
        var read = ScenarioFile.Read(new("s", Fit), new(folder: null, needsObjectives: true));
        Assert.Contains("without --nats", Assert.Single(read.FailToSeq()).Text);
    }

    [Fact]
    public async Task A_logistic_loss_is_fitted_by_tracking_as_by_one_optimiser()
    {
        var scenario = Fit.Replace("(a*t + b - y)^2", "log(1 + exp(-y*(a*t + b)))") + "[sweep]\nmethod = ['tracking', 'central']";
        var cells = await Play(Read(scenario, "site,t,y\nn,1,1\nn,2,1\nn,1.5,-1\ns,-1,-1\ns,0,1\ns,-2,-1"));
        (double T, double Y)[] rows = [(1, 1), (2, 1), (1.5, -1), (-1, -1), (0, 1), (-2, -1)];
        Vec Gradient(Vec x) => rows
            .Select(row =>
            {
                var margin = row.Y * ((x[0] * row.T) + x[1]);
                return -row.Y / (1 + Math.Exp(margin)) * Vec.Of(row.T, 1);
            })
            .Aggregate((sum, term) => sum + term);
        Assert.All(cells, cell => Runs.AssertNear([0, 0], Gradient(cell.Mean), 1e-5));
    }

    [Fact]
    public async Task One_sweep_compares_every_method_on_a_moving_target_and_counts_their_costs()
    {
        var text = ScenarioTests.Good
            .Replace("1e2", "3000")
            .Replace("radius = 0.1\ngain = \"0.1 / n\"", "period = 3")
            .Replace("x^2 + x*y", "(x - y)^2")
            .Replace("\"y^2", "\"(y - (tick > 500))^2");
        const string Methods = "['dspg', 'dspg-consensus', 'kiefer-wolfowitz', 'gossip', 'tracking', 'central']";
        var cells = await Play(Read($"{text}[links]\ndelivery = 0.7\n[sweep]\nmethod = {Methods}"));
        Assert.All(cells, cell => Runs.AssertNear([1, 1], cell.Mean, 0.15));
        Assert.Equal((6000, 6000), (cells[0].Runs[0].Costs.Messages, cells[0].Runs[0].Costs.Numbers));
        Assert.Equal(new Costs(4000, 0, 0), cells[2].Runs[0].Costs);
    }

    [Theory]
    [InlineData("tracking", 0, 5000, 0, 1e-4)]
    [InlineData("gossip", 0, 5000, 0.05, 1)]
    [InlineData("tracking", 5, 6000, 0, 1e-3)]
    [InlineData("newton", 5, 1000, 0, 1e-6)]
    public async Task The_example_is_fitted_by_tracking_alone_and_after_crashes_too(
        string method, int crashes, int steps, double leastMiss, double mostMiss)
    {
        var path = Path.Combine(Examples, "fitting", "fit.toml");
        var dead = Enumerable.Range(0, crashes).Select(k => $"s{3 + (11 * k)}").ToList();
        var text = WithoutSweep(path).Replace("\"tracking\"", $"'{method}'").Replace("20000", $"{steps}")
            + string.Concat(dead.Select(name => $"[[agent]]\nname = '{name}'\ncrash = {steps / 2}\n"));
        var rows = File.ReadLines(Path.Combine(Examples, "fitting", "readings.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Where(cells => !dead.Contains(cells[0]))
            .Select(cells => Array.ConvertAll(cells[1..], Number))
            .ToArray();
        var inputs = Array.ConvertAll(rows, row => row[..^1]);
        var leastSquares = MultipleRegression.QR(inputs, Array.ConvertAll(rows, row => row[^1]));
        var fitted = Assert.Single(await Play(ScenarioFile.Read(new(path, text)))).Mean;
        Assert.InRange((fitted - leastSquares).Norm(), leastMiss, mostMiss);
    }

    [Theory]
    [InlineData("consensus", 1000)]
    [InlineData("partition", 1)]
    [InlineData("power-control", 0.001)]
    [InlineData("sensors", 1000)]
    public async Task Automatic_gains_end_within_three_times_the_error_of_an_examples_own_in_any_units(
        string example, double scale)
    {
        string ScaledObjective(Match match) => $"objective = {match.Groups[1]}{Numbers.Exact(scale)} * ({match.Groups[2]})";
        string ScaledNoise(Match match) => $"sd = {Numbers.Exact(scale * Number(match.Groups[1].Value))}";
        var text = WithoutSweep(Path.Combine(Examples, $"{example}.toml")).Replace("runs = 20", "runs = 10");
        var auto = Regex.Replace(text, "(?m)^(gain|radius) = .*$", "");
        auto = Regex.Replace(auto, "objective = (\"\"\"|\")([^\"]*)", ScaledObjective);
        auto = Regex.Replace(auto, @"sd = ([\d.]+)", ScaledNoise);
        var own = Assert.Single(await Play(Read(text)));
        var chosen = Assert.Single(await Play(Read(auto)));
        Assert.Equal(0, chosen.Diverged);
        Assert.InRange(chosen.Final, 0, Math.Max(3 * own.Final, 1e-6));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string WithoutSweep(string path) => File.ReadAllText(path).Split("[sweep]")[0];

    private static Task<List<CellResult>> Play(LanguageExt.Validation<Complaint, ScenarioFile> read)
    {
        var file = read.IfFail(wrong => throw new InvalidDataException($"{wrong}"));
        return SweepRunner.Run(file, 1, SweepRunner.Locally, (_, _) => { }, default);
    }

    private LanguageExt.Validation<Complaint, ScenarioFile> Read(string scenario, string data = Rows, string links = "")
    {
        File.WriteAllText(Path.Combine(folder.FullName, "d.csv"), data);
        File.WriteAllText(Path.Combine(folder.FullName, "l.csv"), links);
        return ScenarioFile.Read(new(Path.Combine(folder.FullName, "s.toml"), scenario));
    }
}
