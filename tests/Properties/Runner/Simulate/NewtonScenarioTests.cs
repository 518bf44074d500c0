using MathNet.Numerics.LinearRegression;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary><c>newton</c>, and <c>central</c> under automatic gains, on columns that are neither centred nor scaled.</summary>
public sealed class NewtonScenarioTests : IDisposable
{
    private const string Squares = "(a + b*mass + c*gap - y)^2";

    private static readonly double[][] Inputs = [.. Enumerable.Range(0, 60).Select(k => new[]
    {
        1, 2000 + (900 * new Seed(1).Uniform(k)), 0.01 * new Seed(2).Uniform(k),
    })];

    private static readonly double[] Prices = [.. Inputs.Select((row, k) =>
        4e4 + (90 * row[1]) - (3e6 * row[2]) + (1e4 * new Seed(3).Uniform(k)))];

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task Least_squares_is_right_to_six_digits_in_a_thousand_ticks()
    {
        Vec best = MultipleRegression.QR(Inputs, Prices);
        var cells = await Play(Fit(Squares, Prices, 1000));
        Assert.All(cells, cell => Runs.AssertNear([1, 1, 1], cell.Mean.Map(best, (x, right) => x / right), 1e-7));
    }

    [Fact]
    public async Task Batches_come_within_a_hundredth_of_the_least_loss()
    {
        double Loss(Vec x) => Inputs.Zip(Prices, (row, y) => Math.Pow(x.Dot(row) - y, 2)).Average();
        var least = Loss(MultipleRegression.QR(Inputs, Prices));
        var cells = await Play(Fit(Squares, Prices, 3000, data: "batch = 2"));
        Assert.All(cells, cell => Assert.InRange(Loss(cell.Mean), least, 1.01 * least));
    }

    [Fact]
    public async Task A_logistic_loss_is_left_with_no_slope()
    {
        double[] labels = [.. Inputs.Select((row, k) => row[1] + (600 * new Seed(4).Uniform(k)) > 2750 ? 1.0 : -1)];
        Vec Slope(Vec x) => Inputs
            .Zip(labels, (row, y) => -y / (1 + Math.Exp(y * x.Dot(row))) * Vec.Of(1, row[1] / 2000, 100 * row[2]))
            .Aggregate((sum, term) => sum + term);
        var cells = await Play(Fit("log(1 + exp(-y*(a + b*mass + c*gap)))", labels, 1500));
        Assert.All(cells, cell => Runs.AssertNear([0, 0, 0], Slope(cell.Mean), 1e-5));
    }

    [Fact]
    public async Task Bounds_give_the_fit_of_the_other_weights()
    {
        var rest = MultipleRegression.QR(Array.ConvertAll(Inputs, row => row[..2]), Prices);
        var cells = await Play(Fit(Squares, Prices, 1000, top: "bounds = { c = [0, inf] }"));
        Assert.All(cells, cell => Runs.AssertNear([rest[0], rest[1], 0], cell.Mean, 1e-2));
    }

    [Fact]
    public async Task Above_the_limit_newton_is_refused_and_central_measures_in_pairs()
    {
        var names = string.Join(", ", Enumerable.Range(0, 101).Select(k => $"x{k} = 1"));
        string Scenario(string method) =>
            $"method = '{method}'\nsteps = 1\nshared = {{ {names} }}\n[[agent]]\nobjective = 'x0^2'";
        var complaint = Assert.Single(ScenarioFile.Read(new("s", Scenario("newton"))).FailToSeq());
        Assert.Equal("newton takes at most 100 variables, but there are 101. Use tracking, gossip or central.", complaint.Text);
        Assert.InRange(Assert.Single(await Play(Scenario("central"))).Runs[0].Costs.Evaluations, 2, 200);
    }

    private string Fit(string loss, double[] outputs, int steps, string top = "", string data = "")
    {
        var rows = Inputs.Select((row, k) => FormattableString.Invariant($"s{k % 5},{row[1]},{row[2]},{outputs[k]}"));
        File.WriteAllLines(Path.Combine(folder.FullName, "d.csv"), rows.Prepend("site,mass,gap,y"));
        return $$"""
            method = 'newton'
            steps = {{steps}}
            shared = { a = 0, b = 0, c = 0 }
            {{top}}
            [data]
            file = 'd.csv'
            agent = 'site'
            loss = '{{loss}}'
            {{data}}
            [links]
            topology = 'ring'
            delivery = 0.5
            [sweep]
            method = ['newton', 'central']
            """;
    }

    private Task<List<CellResult>> Play(string scenario)
    {
        var read = ScenarioFile.Read(new(Path.Combine(folder.FullName, "s.toml"), scenario));
        var file = read.IfFail(wrong => throw new InvalidDataException($"{wrong}"));
        return SweepRunner.Run(file, 1, SweepRunner.Locally, (_, _) => { }, default);
    }
}
