using System.Text.Json;
using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>What each release stored and computed. Never change a fixture: a later release adds a folder of its own.</summary>
public sealed class ReleaseTests : IDisposable
{
    // Exp, Log and Pow may differ in their last bit from one system to another.
    private const double Rounding = 1e-11;

    private static readonly Dictionary<string, double[]> Pinned = Enumerable.Range(1, 2)
        .Select(release => File.ReadAllText(Fixture("pinned.json", release)))
        .SelectMany(json => JsonSerializer.Deserialize<Dictionary<string, double[]>>(json)!)
        .ToDictionary();

    private readonly string copy = Path.GetTempFileName();

    // Newton takes no gain, and like an automatic one it may choose other points, to get better.
    public static TheoryData<string> MethodNames =>
    [
        .. typeof(Methods).GetMethods()
            .Where(method => method.IsStatic)
            .Select(method => method.Name)
            .Except([nameof(Methods.Newton)]),
    ];

    public static string Fixture(string name, int release = 1) =>
        Path.Combine(AppContext.BaseDirectory, "Fixtures", $"release-{release}", name);

    public void Dispose() => File.Delete(copy);

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void Each_named_method_gives_the_iterates_that_it_always_gave(string method)
    {
        var iterates = Run(method, value => value).Take(12).All();
        AssertPinned(method, iterates.Where(at => at.Step is 1 or 2 or 3 or 12).SelectMany(at => at.X));
    }

    [Theory]
    [InlineData("scenario.toml")]
    [InlineData("generated.toml")]
    [InlineData("silent.toml")]
    [InlineData("averaging.toml")]
    [InlineData("shared.toml", 2)]
    [InlineData("geometric.toml", 2)]
    public async Task A_scenario_opens_and_gives_the_numbers_that_it_always_gave(string name, int release = 1)
    {
        var file = TextFile.Read(Fixture(name, release))
            .Bind(ScenarioFile.Read)
            .IfFail(wrong => throw new InvalidDataException($"{wrong}"));
        var cells = await SweepRunner.Run(file, 1, SweepRunner.Locally, (_, _) => { }, default);
        AssertPinned(name, cells.SelectMany(cell => cell.Mean));
    }

    [Fact]
    public void The_parameter_file_opens_whole()
    {
        Parameter[] expected =
        [
            new("pressure") { Min = 0, Max = 10, Scale = 0.25 },
            new("layers") { Min = 1, Max = 12, Type = ParameterType.Whole },
            new("rate") { Type = ParameterType.Log },
            new("débit"),
        ];
        Assert.Equal(expected, Parameters().Parameters);
        Assert.Equal(Vec.Of(2.5, 4, 0.001, -1.5), Parameters().Start);
    }

    // It has every kind of line, and is not finished.
    [Fact]
    public void The_journal_opens_whole_and_its_run_carries_on()
    {
        File.Copy(Fixture("journal.jsonl"), copy, overwrite: true);
        var stored = JournalSnapshot.Read(copy);
        Runs.AssertNear(Pinned["journal.jsonl"][2..], stored.Answer.X, 1e-9);
        Assert.Equal(Pinned["journal.jsonl"][0], stored.Evaluations.Count);
        using (var run = OpenJournal(copy))
        {
            Assert.Equal((Pinned["journal.jsonl"][0], Pinned["journal.jsonl"][1]), (run.Answer.Evaluations, run.Answer.Failed));
            run.Tell(run.Ask()[0], 1);
        }

        Assert.StartsWith(File.ReadAllText(Fixture("journal.jsonl")), File.ReadAllText(copy));
    }

    [Theory]
    [InlineData("finished.jsonl", "(x-1)^2+(y-2)^2 with noise 0.1", 2, 60, 60, StopReason.Budget)]
    [InlineData("converged.jsonl", "(x-1)^2", 1, 1000, 196, StopReason.Converged)]
    public void A_finished_journal_gives_its_answer_and_its_history_with_no_evaluation(
        string name, string objective, int d, int budget, int spent, StopReason stop)
    {
        File.Copy(Fixture(name), copy, overwrite: true);
        var stored = File.ReadLines(copy)
            .Select(line => JsonNode.Parse(line)!["answer"])
            .OfType<JsonArray>()
            .Select(x => Vec.Of(x.Deserialize<double[]>()!))
            .ToList();
        var options = new OptimizeOptions
        {
            Budget = budget,
            Journal = copy,
            ObjectiveName = objective,
            Parameters = [.. "xy".Take(d).Select(letter => new Parameter($"{letter}"))],
        };
        var answers = Optimize.Watch(Goal.Minimize, (_, _, _) => throw new FormatException(), Vec.Repeat(5, d), options).All();
        Assert.Equal([.. stored, stored[^1]], answers.Select(answer => answer.X));
        Assert.Equal((spent, 0, stop), (answers[^1].Evaluations, answers[^1].Failed, answers[^1].Stop));
        Assert.Equal(File.ReadAllText(Fixture(name)), File.ReadAllText(copy));
    }

    [Fact]
    public void However_little_a_finished_journal_is_extended_it_keeps_its_gain()
    {
        static double Bowl(Vec x) => (x - [1, 2]).Dot(x - [1, 2]);
        foreach (var budget in Enumerable.Range(61, 30))
        {
            File.Copy(Fixture("finished.jsonl"), copy, overwrite: true);
            var old = JournalSnapshot.Read(copy);
            var calls = 0;
            double Measure(Vec x) => Bowl(x) + Noise.Normal(0.1).Draw(calls++);
            var answer = Optimize.Minimize(Measure, old.Start, old.Options with { Budget = budget });
            Assert.True(Bowl(answer.X) < 0.1 * Bowl(old.Start), $"Budget {budget}: {answer.X}");
        }
    }

    [Theory]
    [InlineData("fishtest.txt", new[] { -4.0, 7 }, new[] { 2.5, 1 })]
    [InlineData("openbench.txt", new[] { 120, 0.75 }, new[] { 12, 0.06 })]
    [InlineData("weather-factory.json", new[] { 25.0 }, new[] { 5.0 })]
    public void An_engine_tuners_file_opens(string name, double[] start, double[] scales)
    {
        var list = ParameterFileTests.Read(File.ReadAllText(Fixture(name, 2))).SuccessToSeq().Head;
        Assert.Equal(start, list.Start);
        Assert.Equal(scales, list.Parameters.Select(one => one.Scale!.Value));
    }

    [Fact]
    public void Journals_of_version_2_open_whole_and_carry_on()
    {
        File.Copy(Fixture("finished.jsonl", 2), copy, overwrite: true);
        var finished = JournalSnapshot.Read(copy);
        var answer = Optimize.Minimize(_ => throw new FormatException(), finished.Start, finished.Options);
        AssertPinned("finished.jsonl release 2", [.. answer.X, answer.Value, answer.StandardError]);
        Assert.Equal(LinearConstraint.AtLeast([1, 1], 1), Assert.Single(finished.Options.Constraints));

        File.Copy(Fixture("duels.jsonl", 2), copy, overwrite: true);
        var duels = JournalSnapshot.Read(copy);
        using var run = AskTell.ByDuels(duels.Goal, duels.Start, duels.Options);
        Assert.Equal((50, 6, 1, -1), (duels.Options.Budget, run.Answer.Evaluations, run.Answer.Failed, duels.ValueOf("r1q3")));
        Assert.NotEmpty(run.Ask());
    }

    [Fact]
    public void An_unfinished_journal_of_version_2_carries_on_with_its_evaluations_and_is_then_too_new_for_its_release()
    {
        File.Copy(Fixture("unfinished.jsonl", 2), copy, overwrite: true);
        var old = JournalSnapshot.Read(copy);
        var told = new List<Evaluation>();
        var calls = 0;
        Assert.Equal((2, 80, 34, 2), (old.Version, old.Options.Budget, old.Evaluations.Count, old.Answer.Failed));
        Assert.Equal(3, old.History.Count(answer => double.IsFinite(answer.Value)));
        double Bowl(Vec x) => (x - [1, 2]).Dot(x - [1, 2]) + Noise.Normal(0.1).Draw(calls++);
        var answer = Optimize.Minimize(Bowl, old.Start, old.Options with { OnEvaluation = told.Add });
        Assert.Equal((80, 46), (answer.Evaluations, calls));
        Assert.Equal(old.Evaluations, told.Take(34));
        Assert.Equal(told, JournalSnapshot.Read(copy).Evaluations);
        var added = File.ReadAllText(copy)[File.ReadAllText(Fixture("unfinished.jsonl", 2)).Length..];
        Assert.Matches("^{\"restart\":.*\"version\":3", added);
    }

    [Fact]
    public void No_id_of_a_journal_of_version_2_is_put_down_to_another_point()
    {
        File.Copy(Fixture("by-hand.jsonl", 2), copy, overwrite: true);
        var old = JournalSnapshot.Read(copy);
        using var run = new AskTell(old.Goal, old.Start, old.Options);
        Assert.All(run.Ask(), question => Assert.StartsWith("s1r", question.Id));
        Assert.All(Enumerable.Range(1, 7), k => Assert.False(run.TryTell($"r1q{k}", 1)));
        Assert.Equal((3, 6.25), (run.Answer.Evaluations, JournalSnapshot.Read(copy).ValueOf("r1q2")));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_finished_journal_that_is_given_a_measurement_keeps_its_answer(int release)
    {
        File.Copy(Fixture("finished.jsonl", release), copy, overwrite: true);
        var old = JournalSnapshot.Read(copy);
        var options = old.Options with { Budget = old.Answer.Evaluations };
        Answer Open(params Evaluation[] given) =>
            Optimize.Minimize(_ => throw new FormatException(), old.Start, options with { Given = given });
        var answer = Open();
        Assert.Equal((answer, answer), (Open(new Evaluation(old.Start, 1)), Open()));
        Assert.Matches("^{\"given\":.*\"version\":3", File.ReadLines(copy).Last());
    }

    internal static AskTell OpenJournal(string path) => new(
        Goal.Minimize,
        Parameters().Start,
        new() { Budget = 200, Seed = 3, Parameters = Parameters().Parameters, Journal = path, ObjectiveName = "pump" });

    private static ParameterList Parameters() =>
        ParameterFileTests.Read(File.ReadAllText(Fixture("parameters.csv"))).SuccessToSeq().Head;

    private static void AssertPinned(string name, IEnumerable<double> values) =>
        Runs.AssertNear(Pinned[name], [.. values], Rounding);

    /// <summary>A named method, each of whose measurements passes through <paramref name="seen"/>.</summary>
    internal static IObservable<Iterate> Run(string method, Func<double, double> seen)
    {
        static double Loss(Vec x) => Math.Exp(x[0]) + (x[0] * x[1]) + (x[1] * x[1]);
        var f = Oracle.From(x => seen(Loss(x))).WithNoise(Noise.Normal(0.01), 1);
        var radius = Gain.Power(0.5, 0.101);
        var gain = Gain.Power(0.05, 0.602, 2);
        Vec start = [0.5, -1];
        Vec Field(Vec x, Seed seed) => (0.5 * x) + [seen(seed.Uniform(1)), seed.Uniform(2)];
        var channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(1)));
        IObservable<Iterate> Pair(Func<Vec, Agent> agent) =>
            new Network([agent(start[..1]), agent(start[1..])]) { Channel = channel, Seed = 1 }.Simulate(12);
        Experimenter Silent(Vec own) => Methods.DistributedKieferWolfowitz(f, own, radius, gain, Timing.Moving(3));
        var payoffs = Matrix<double>.Build.DenseOfRowMajor(3, 3, [0, -1, 1, 1, 0, -1, -1, 1, 0]);
        return method switch
        {
            nameof(Methods.Spsa) => Methods.Spsa(f, start, radius, gain, 1),
            nameof(Methods.OneSidedSpsa) => Methods.OneSidedSpsa(f, start, radius, gain, 1),
            nameof(Methods.SecondOrderSpsa) => Methods.SecondOrderSpsa(f, start, radius, gain, 1),
            nameof(Methods.KieferWolfowitz) => Methods.KieferWolfowitz(f, start, radius, gain),
            nameof(Methods.OneSidedKieferWolfowitz) => Methods.OneSidedKieferWolfowitz(f, start, radius, gain),
            nameof(Methods.OneMeasurement) => Methods.OneMeasurement(f, start, Radius.Active(0.5), gain, Perturbation.Uniform(1)),
            nameof(Methods.ZigZag) => Methods.ZigZag(f, start, Radius.Active(0.5), gain, 1),
            nameof(Methods.RobbinsMonro) => Methods.RobbinsMonro(Field, start, gain, 1),
            nameof(Methods.FixedPoint) => Methods.FixedPoint(Field, start, gain, 1),
            nameof(Methods.LikelihoodRatio) =>
                Methods.LikelihoodRatio((x, seed) => (seed.Uniform(3), Field(x, seed)), start, gain, 1),
            nameof(Methods.FictitiousPlay) => Methods.FictitiousPlay(payoffs, -payoffs, 1),
            nameof(Methods.Dspg) => Pair(own => Methods.Dspg(f, own, radius, gain)),
            nameof(Methods.DspgConsensus) => Pair(own => Methods.DspgConsensus(f, own, radius, gain)),
            nameof(Methods.Gossip) => Pair(_ => Methods.Gossip(f, start, radius, gain)),
            nameof(Methods.Tracking) => Pair(_ => Methods.Tracking(f, start, radius, gain)),
            nameof(Methods.Averaging) => Pair(own => Methods.Averaging(own, gain, Noise.Uniform(0.1))),
            nameof(Methods.DistributedKieferWolfowitz) =>
                new Plant([Silent(start[..1]), Silent(start[1..])]) { Seed = 1 }.Simulate(12),
            _ => throw new InvalidOperationException($"Pin the first iterates of {method}."),
        };
    }
}
