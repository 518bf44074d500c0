namespace Spsa.Rx.Tests;

public class SweepTests
{
    private static readonly Setting<double> Loss = Setting.Of("loss", 0, 0.5);

    /// <summary>Three agents that gossip towards 1, which is the mean of their own minima.</summary>
    internal static Simulation Gossip(SweepRun run, double loss = 0, double gain = 0.05)
    {
        Oracle Cost(int i) => run.Counted(Oracle.From(x => Math.Pow(x[0] - i, 2)));
        var agents = Enumerable.Range(0, 3).Select(i => Methods.Gossip(Cost(i), [5.0], radius: 0.1, gain));
        return new(new Network(agents) { Channel = Channel.Erasure(loss) }, optimum: [1.0]) { SharesVector = true };
    }

    /// <summary>An agent that stays where it starts, and hears nobody.</summary>
    internal static Agent Still(params double[] start) => new(start, _ => Observable.Never<Iterate>());

    [Fact]
    public async Task Every_combination_is_a_cell_and_the_last_setting_changes_fastest()
    {
        var first = Setting.Of("first", 1.0, 2.0);
        var second = Setting.Labelled("second", ("ten", 10.0), ("twenty", 20.0), ("thirty", 30.0));
        Simulation Build(SweepRun run) => new(new([Still(first[run]), Still(second[run])]), x => x[0] + x[1]);
        var result = await new Sweep([first, second], Build) { Ticks = 3 }.RunAsync();
        Assert.Equal([11, 21, 31, 12, 22, 32], result.Cells.Select(cell => cell.MeanProgress));
        Assert.All(result.Cells, cell => Assert.Equal(Vec.Of(first[cell], second[cell]), Assert.Single(cell.Runs).X));
        Assert.Equal("first = 2, second = ten", $"{result.Cells[3]}");
        Assert.DoesNotContain("evaluations", $"{result}");
        Assert.DoesNotContain("unsettled", $"{result}");
        Assert.True(result.IsComplete);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_run_is_the_network_under_its_seed_on_any_number_of_jobs(int jobs)
    {
        static Network Pair(double loss)
        {
            var agent = Methods.Dspg(Oracle.From(x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[0] + x[1], 2)), [0.0], 0.1, 0.05);
            return new([agent, agent]) { Channel = Channel.Erasure(loss) };
        }

        var sweep = new Sweep([Loss], run => new(Pair(Loss[run]), optimum: [1.0, -1.0])) { Ticks = 40, Runs = 3, Seed = 7 };
        foreach (var cell in (await (sweep with { Jobs = jobs }).RunAsync()).Cells)
        {
            foreach (var (k, run) in cell.Runs.Index())
            {
                var alone = await (Pair(Loss[cell]) with { Seed = new Seed(7).For(k) }).Simulate(40);
                Assert.Equal(alone.X, run.X);
                Assert.Equal((alone.X - [1.0, -1.0]).Norm(), run.Progress);
            }
        }
    }

    [Fact]
    public async Task Costs_are_counted()
    {
        var result = await new Sweep([], run => Gossip(run)) { Ticks = 10 }.RunAsync();
        var run = result.Cells[0].Runs[0];
        Assert.Equal((10 * 3 * 2, 10 * 6, 10 * 6), (run.Evaluations, run.MessagesSent, run.NumbersSent));
        Assert.Contains("evaluations", $"{result}");
    }

    [Fact]
    public async Task The_state_is_the_mean_of_the_judged_agents_that_are_live()
    {
        var runaway = new Agent([0.0], node => node.Sample((own, _) => own.Next([double.NaN])));
        var network = new Network([Still(1), Still(3), Still(50) with { Crash = 2 }, runaway]);
        var simulation = new Simulation(network, optimum: [0.0]) { SharesVector = true, Judged = [0, 1, 2] };
        var run = (await new Sweep([], _ => simulation) { Ticks = 5 }.RunAsync()).Cells[0].Runs[0];
        Assert.Equal((2, 1, false), (run.Progress, run.Disagreement, run.Diverged));
    }

    [Fact]
    public async Task Ones_own_verdict_is_counted_and_a_run_that_diverged_gets_none()
    {
        var gain = Setting.Of("gain", 1e-6, 0.1, 5);
        Simulation Build(SweepRun run) => Gossip(run, gain: gain[run]) with { Limit = 100, IsSettled = end => end.Progress < 1 };
        var result = await new Sweep([gain], Build) { Ticks = 100 }.RunAsync();
        var ends = result.Cells.Select(cell => (cell.Runs[0].Unsettled, cell.Runs[0].Diverged));
        Assert.Equal([(true, false), (false, false), (false, true)], ends);
        Assert.True(double.IsNaN(result.Cells[2].MeanProgress));
        Assert.Contains("1 of 3 runs are unsettled", $"{result}");
        Assert.Contains(result.Warnings, warning => warning.StartsWith("1 of 3 runs diverged", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Time_waits_for_an_update_that_answers_on_another_thread()
    {
        static Task<Iterate> Later(Iterate at) => Task.Run(() => at.Next(at.X + [1.0]));
        var counter = new Agent([0.0], node => node.Views.SelectMany(Later));
        var result = await new Sweep([], _ => new(new([counter]), x => x[0])) { Ticks = 30 }.RunAsync();
        Assert.Equal(30, result.Cells[0].MeanProgress);
    }

    [Fact]
    public async Task Cancelling_keeps_the_finished_cells()
    {
        using var stop = new CancellationTokenSource();
        bool Stop(RunResult end)
        {
            stop.Cancel();
            return true;
        }

        var result = await new Sweep([Loss], run => Gossip(run) with { IsSettled = Stop }) { Ticks = 5 }.RunAsync(stop.Token);
        Assert.Equal(0, Loss[Assert.Single(result.Cells)]);
        Assert.False(result.IsComplete);
    }

    [Fact]
    public async Task An_agents_exception_names_its_run()
    {
        Simulation Build(SweepRun run)
        {
            var agent = new Agent([0.0], node => node.Views.Select(at => Loss[run] > 0 ? throw new IOException("Gone.") : at));
            return new(new([agent]), optimum: [0.0]);
        }

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => new Sweep([Loss], Build) { Ticks = 5 }.RunAsync());
        Assert.Equal("Run 1 of loss = 0.5: Gone.", error.Message);
        Assert.IsType<IOException>(error.InnerException);
    }
}
