using System.Text.Json;

namespace Spsa.Rx.Tests;

/// <summary><c>Tuner</c> as a value.</summary>
public class TunerTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(20)]
    public void It_asks_for_the_points_that_its_pipeline_does(int d)
    {
        // The origin and this scale make the search's coordinates the parameters themselves.
        var start = Vec.Repeat(0, d);
        var (ofPipeline, ofTuner) = (new List<Vec>(), new List<Vec>());
        Func<Vec, double> Recording(List<Vec> points) => x =>
        {
            points.Add(x);
            return Loss(x);
        };

        Optimize.Minimize(Recording(ofPipeline), start, new()
        {
            Budget = 2000,
            Seed = 7,
            Pipeline = Tuner.Pipeline,
            Parameters = [.. Enumerable.Range(0, d).Select(i => new Parameter($"x{i}") { Scale = 0.3 })],
        });
        var tuner = new Tuner(start, new Seed(7).For(0));
        while (ofTuner.Count < 1000 && tuner.Stop == StopReason.None)
        {
            tuner = After(tuner, Recording(ofTuner));
        }

        // Optimize asks for the start first.
        var firstRound = new Tuner(start, 7).Propose().Count;
        Assert.InRange(ofTuner.Count, 200, 1100);
        Assert.Equal(ofPipeline[firstRound..ofTuner.Count], ofTuner[firstRound..]);
    }

    [Fact]
    public void Looking_ahead_on_other_threads_leaves_it_as_it_was()
    {
        var (straight, branching) = (new Tuner([1, 2, 3], seed: 1), new Tuner([1, 2, 3], seed: 1));
        for (var round = 0; round < 100; round++)
        {
            var here = branching;
            var ahead = Enumerable.Range(0, 4).AsParallel().AsOrdered().Select(k => After(here, x => (k % 2) - Loss(x))).ToList();
            (straight, branching) = (After(straight, Loss), After(branching, Loss));

            Assert.Equal(ahead[0].Propose()[0].X, ahead[2].Propose()[0].X);
            Assert.Equal(straight.At, branching.At);
            Assert.Equal(straight.Propose()[0].X, branching.Propose()[0].X);
        }
    }

    [Fact]
    public void A_branch_does_the_work_of_one_round()
    {
        static long BytesOf(Action work)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            work();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        var tuner = Enumerable.Range(0, 400).Aggregate(new Tuner([1, 2, 3], seed: 1), (last, _) => After(last, Loss));

        var first = BytesOf(() => After(tuner, Loss));
        var branch = BytesOf(() => After(tuner, Loss));

        Assert.InRange(branch, 1, 2 * first);
    }

    [Fact]
    public void Its_json_says_where_it_stands_and_is_not_taken_for_a_tuner()
    {
        var tuner = After(new Tuner([1, 2], seed: 1), Loss);

        var json = JsonSerializer.Serialize(tuner);

        Assert.Equal($$"""{"At":{{JsonSerializer.Serialize(tuner.At)}},"Stop":0}""", json);
        Assert.Contains("journal", Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Tuner>(json)).Message);
        Assert.Contains("new Tuner", Assert.Throws<InvalidOperationException>(() => default(Tuner).Learn(default)).Message);
    }

    [Fact]
    public void A_choice_keeps_its_labels_through_json()
    {
        var choice = Parameter.Choice("kernel", "linear", "rbf");

        Assert.Equal(choice, JsonSerializer.Deserialize<Parameter>(JsonSerializer.Serialize(choice)));
    }

    // Its noise is a function of the point, which is too rough for any pair to resolve.
    private static double Loss(Vec x) =>
        x.Sum(value => Math.Cosh(value - 2)) + (0.1 * new Seed(1).For(BitConverter.DoubleToInt64Bits(x[0])).Uniform(1));

    private static Tuner After(Tuner tuner, Func<Vec, double> loss)
    {
        var probe = tuner.Propose();
        return tuner.Learn(new(probe, Vec.Generate(probe.Count, k => loss(probe[k].X))));
    }
}
