using Spsa.Rx.Runner;
using Xunit.Abstractions;

namespace Spsa.Rx.Tests;

/// <summary>The verdict on a run: whether it settled, and the cause if not.</summary>
public sealed class VerdictTests(ITestOutputHelper output) : IDisposable
{
    private const string Two = "[[agent]]\nobjective = '(x - 2)^2'\n[[agent]]\nobjective = '(x - 4)^2'\n";
    private const string Noisy = "noise = { kind = 'normal', sd = 1 }";
    private const string Three = """
        agent = [
          { name = 'a', variables = { xa = 12 } },
          { name = 'b', variables = { xb = 0 } },
          { name = 'c', variables = { xc = 0 } },
        ]
        """;

    private const string Unbalanced = "topology = [['a', 'b'], ['b', 'c'], ['c', 'a'], ['a', 'c']]";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void Runs_that_leave_a_tenth_of_their_gap_are_unsettled_and_those_that_leave_a_thousandth_are_not()
    {
        var count = int.TryParse(Environment.GetEnvironmentVariable("VERDICT_SCENARIOS"), out var asked) ? asked : 200;
        var runs = (
            from k in Enumerable.Range(0, count)
            let known = new KnownScenario(new Seed(1).For(k))
            let outcome = Play(known.Text)
            where !outcome.Diverged
            select (known.Text, Left: known.Left(outcome.Final), outcome.Verdict)).ToList();
        var far = runs.FindAll(run => run.Left > 0.1);
        var near = runs.FindAll(run => run.Left < 0.001);
        var missed = far.FindAll(run => run.Verdict == RunVerdict.Settled);
        var accused = near.FindAll(run => run.Verdict != RunVerdict.Settled);

        output.WriteLine($"Unsettled: {far.Count - missed.Count} of {far.Count} far, and {accused.Count} of {near.Count} near.");
        missed.Concat(accused).ToList().ForEach(run => output.WriteLine($"{run.Verdict} with {run.Left} left:\n{run.Text}"));
        Assert.True(Math.Min(far.Count, near.Count) > count / 10);
        Assert.True(missed.Count <= 0.05 * far.Count);
        Assert.True(accused.Count <= 0.02 * near.Count);
    }

    [Theory]
    [InlineData("StillMoving", "(x - 3)^2", "gain = 0.0005")]
    [InlineData("StalledOnGivenGain", "(x - 3)^2", "gain = '0.01 / n^2'")]
    [InlineData("StalledOnGivenGain", "1e-12*(x/1e9 - 3)^2", "gain = 0.1")]
    [InlineData("StalledOnGivenGain", "(x^2 - 1)^2", "gain = 0.01")]
    [InlineData("Unsteady", "(x - 3)^2", "gain = 1.002")]
    [InlineData("Settled", "(x - 3)^2", "gain = 0.1")]
    [InlineData("Settled", "x^2 + x^3/10", "gain = 0.1")]
    [InlineData("Settled", "-cos(x - 1) - x/20", "gain = 0.1")]
    [InlineData("Settled", "abs(x - 3.03)", "gain = 0.05")]
    [InlineData("Settled", "(x - 3)^2", "gain = 0.02\n" + Noisy)]
    [InlineData("Settled", "x^2", "gain = 0.02\n" + Noisy)]
    [InlineData("Settled", "(x - tick/100)^2", "gain = 0.01")]
    [InlineData("Settled", "(x - sin(tick/50))^2", "gain = 0.02")]
    [InlineData("StalledOnGivenGain", "(x - 30 - tick/1000)^2", "gain = 1e-7")]
    public void The_verdict_names_the_cause(string verdict, string objective, string settings)
    {
        var text = $"method = 'dspg'\nsteps = 500\nradius = 0.1\n{settings}\n{Owner("x", objective)}";
        Assert.All(Enumerable.Range(0, 5), run => Assert.Equal(verdict, $"{Play(text, run).Verdict}"));
    }

    [Fact]
    public void An_agent_that_is_left_behind_counts_however_small_its_objective()
    {
        var text = "method = 'dspg'\nsteps = 300\nradius = 0.1\ngain = 0.1\n" + Owner("x", "(x - 3)^2");
        Assert.Equal(RunVerdict.StalledOnGivenGain, Play(text + Owner("y", "1e-9*(y - 3)^2")).Verdict);
        Assert.Equal(RunVerdict.Settled, Play(text + Owner("y", "1e-9*(y - 3)^2") + "crash = 100").Verdict);
    }

    [Theory]
    [InlineData(200, false)]
    [InlineData(5000, true)]
    public void A_valley_counts_though_no_agent_gains_much_alone(int steps, bool settles)
    {
        var text = $"method = 'dspg'\nsteps = {steps}\nradius = 0.1\ngain = 0.002\n"
            + Owner("x", "100*(x - y)^2") + Owner("y", "100*(x - y)^2 + (y - 3)^2");
        Assert.Equal(settles ? RunVerdict.Settled : RunVerdict.StillMoving, Play(text).Verdict);
    }

    [Theory]
    [InlineData("Settled", "tracking", "", "")]
    [InlineData("Settled", "tracking", "bounds = { x = [-1, 1] }", "")]
    [InlineData("Settled", "tracking", "forget = 20", "crash = 100")]
    [InlineData("Settled", "tracking", "", "[links]\nquantize = 0.1")]
    [InlineData("Apart", "gossip", "forget = 20", "[[links.outage]]\nfrom = 100")]
    public void Agents_that_share_a_vector_must_agree_on_the_best_of_the_live(
        string verdict, string method, string top, string rest)
    {
        var text = $"method = '{method}'\nsteps = 600\nradius = 0.1\ngain = 0.02\nshared = {{ x = 0 }}\n{top}\n{Two}{rest}";
        Assert.Equal(verdict, $"{Play(text).Verdict}");
    }

    [Theory]
    [InlineData("", 20)]
    [InlineData("batch = 50", 6000)]
    public void A_fit_that_stops_in_a_valley_is_unsettled_though_little_of_its_first_gap_is_left(string batch, int rowsEach)
    {
        var seed = new Seed(2);
        string Row(int k)
        {
            var year = 1990 + (30 * seed.Uniform(k));
            return $"s{k % 2},{year},{1000 + year + (2 * seed.For("error").Uniform(k))}";
        }

        var rows = Enumerable.Range(0, 2 * rowsEach).Select(Row);
        File.WriteAllLines(Path.Combine(folder.FullName, "d.csv"), ["site,t,y", .. rows]);
        var outcome = Play($$"""
            method = 'central'
            steps = 300
            radius = 0.001
            gain = 2e-8
            shared = { a = 0, b = 0 }
            [data]
            file = 'd.csv'
            agent = 'site'
            loss = '(a*t + b - y)^2'
            {{batch}}
            """);
        Assert.True(outcome.Progress[^1] < 1e-5 * outcome.Progress[0]);
        Assert.NotEqual(RunVerdict.Settled, outcome.Verdict);
    }

    [Theory]
    [InlineData(1e-4, false)]
    [InlineData(0.05, true)]
    public void Many_agents_are_judged_by_a_sample(double gain, bool settles)
    {
        var text = $"method = 'dspg'\nsteps = 200\nradius = 0.1\ngain = {gain}\n"
            + "[problem]\nkind = 'random-quadratics'\nagents = 300\n[links]\ntopology = 'ring'";
        Assert.Equal(settles, Play(text).Verdict == RunVerdict.Settled);
    }

    [Theory]
    [InlineData("Settled", false, 0.2, "")]
    [InlineData("Settled", false, 0.2, "topology = [['a', 'b'], ['b', 'c'], ['c', 'a']]")]
    [InlineData("Apart", false, 0.0001, "")]
    [InlineData("WrongMean", true, 0.2, Unbalanced)]
    [InlineData("WrongMean", true, 0.01, "topology = { file = 'l.csv' }")]
    [InlineData("WrongMean", false, 0.2, "[sweep]\n'agent.a.gain' = [0.02]")]
    public void Averaging_must_agree_on_the_mean(string verdict, bool noticed, double gain, string links)
    {
        File.WriteAllText(Path.Combine(folder.FullName, "l.csv"), "a,b,1\nb,a,0.2\nb,c,1\nc,b,1\n");
        var text = $"method = 'averaging'\nsteps = 1500\ngain = {gain}\n{Three}\n[links]\n{links}";
        Assert.Equal(verdict, $"{Play(text).Verdict}");
        Assert.Equal(noticed, Open(text).Notices.Any(notice => notice.Contains("These links cannot give the mean")));
    }

    [Fact]
    public void Every_cause_has_a_notice_of_its_own()
    {
        var verdicts = Enum.GetValues<RunVerdict>();
        var notices = VerdictNotices.Of(verdicts).Distinct().ToList();
        Assert.Equal(verdicts.Length - 1, notices.Count);
        Assert.All(notices, notice => Assert.StartsWith($"1 of {verdicts.Length} runs are unsettled: ", notice));
    }

    private static string Owner(string name, string objective) =>
        $"[[agent]]\nvariables = {{ {name} = 0 }}\nobjective = '{objective}'\n";

    private ScenarioFile Open(string text) => ScenarioFile
        .Read(new(Path.Combine(folder.FullName, "s.toml"), text))
        .IfFail(wrong => throw new InvalidDataException($"{wrong}\n{text}"));

    private RunOutcome Play(string text, int run = 0) =>
        RunRecorder.Record(Open(text).Cell(0), run, traced: false, _ => { }, default);
}
