using static Spsa.Rx.Tests.SweepTests;

namespace Spsa.Rx.Tests;

public class SweepChecksTests
{
    private static readonly Network Pair = new([Still(0), Still(0)]);

    [Fact]
    public void A_setting_needs_values_that_can_be_told_apart()
    {
        static void Refused(string words, Func<Setting> make) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(make).Message);
        Refused("'loss' has no values", () => Setting.Of<double>("loss"));
        Refused("has '0.5' twice", () => Setting.Of("loss", 0.5, 0.5));
        Refused("blank label", () => Setting.Labelled("method", (" ", 1)));
        Refused("Setting.Labelled", () => Setting.Of<Func<int>>("method", () => 1));
        Refused("name", () => Setting.Of("", 1));
        Assert.Equal(["none", "50"], Setting.Of<long?>("forget", null, 50).Labels);
    }

    [Fact]
    public Task All_that_is_wrong_with_a_sweep_is_told_at_once()
    {
        int[] many = [.. Enumerable.Range(0, 101)];
        Setting[] settings = [Setting.Of("a", many), Setting.Of("a", many), Setting.Of("value", 1)];
        var sweep = new Sweep(settings, run => Gossip(run)) { Ticks = 0, Runs = 0, Jobs = 0 };
        return Refuses<ArgumentException>(sweep, "Ticks", "Runs", "Jobs", "named 'a'", "column 'value'", "10201 cells");
    }

    [Fact]
    public Task All_that_is_wrong_with_its_cells_is_told_before_any_runs()
    {
        var fault = Setting.Labelled<Simulation>(
            "fault",
            ("none", new(Pair, _ => throw new InvalidDataException())),
            ("unshared", new(Pair, optimum: [0.0])),
            ("unequal", new(new([Still(0), Still(0, 0)]), x => x[0]) { SharesVector = true }),
            ("stranger", new(Pair, x => x[0]) { Judged = [2], Limit = double.NaN }),
            ("nowhere", new(Pair with { ForgetAfter = 0 }, optimum: [0.0, double.NaN])));
        return Refuses<ArgumentException>(
            new([fault], run => fault[run]) { Ticks = 1 },
            "fault = unshared: The optimum has a length of 1, and the state of 2. If every agent holds all",
            "fault = unequal: The agents share a vector",
            "fault = stranger: Judged",
            "fault = stranger: Limit",
            "fault = nowhere: ForgetAfter",
            "fault = nowhere: The optimum is [0, NaN]");
    }

    [Fact]
    public async Task Cells_and_runs_must_be_measured_alike()
    {
        var known = Setting.Of("known", true, false);
        Simulation ByCell(SweepRun run) => known[run] ? new(Pair, optimum: [0.0, 0.0]) : new(Pair, x => x[0]);
        await Refuses<ArgumentException>(new([known], ByCell) { Ticks = 1 }, "Measure them all alike");

        Simulation ByRun(SweepRun run) => new(Pair, x => x[0]) { SharesVector = run.Seed == new Seed(1).For(0) };
        await Refuses<InvalidOperationException>(new([], ByRun) { Ticks = 1, Runs = 2 }, "Run 2: It is measured otherwise");
    }

    [Fact]
    public Task A_setting_that_is_read_must_be_swept()
    {
        var loss = Setting.Of("loss", 0.5);
        return Refuses<InvalidOperationException>(new([], run => Gossip(run, loss[run])) { Ticks = 1 }, "'loss' is not swept");
    }

    private static async Task Refuses<TError>(Sweep sweep, params string[] phrases)
        where TError : Exception
    {
        var error = await Assert.ThrowsAsync<TError>(() => sweep.RunAsync());
        Assert.All(phrases, phrase => Assert.Contains(phrase, error.Message));
    }
}
