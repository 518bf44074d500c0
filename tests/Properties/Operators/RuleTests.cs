namespace Spsa.Rx.Tests;

public class RuleTests
{
    [Property]
    public void The_target_bias_is_a_mean_over_the_tail(NonEmptyArray<int> values, byte skip)
    {
        var after = skip % values.Get.Length;
        var run = values.Get.Select((value, k) => new Iterate([value], k + 1)).ToObservable();
        Assert.Equal(values.Get[after..].Average(value => value * value), run.TargetBias(x => [x.Dot(x)], after).Wait()[0], 1e-8);
    }

    [Fact]
    public void A_box_gives_its_nearest_point()
    {
        var box = new Box([0, 0, 0, 0], [1, 1, 1, double.PositiveInfinity]);
        Assert.Equal(Vec.Of(0, 0.5, 1, 9), Observable.Return(new Iterate([-1, 0.5, 2, 9], 1)).Project(box.Nearest).Wait().X);
    }

    [Property]
    public void Adam_is_the_published_recursion(NonEmptyArray<NonZeroInt> slopes)
    {
        var (m, v) = (0.0, 0.0);
        var gradients = slopes.Get.Select(slope => new Gradient(default, [slope.Get])).ToObservable();
        foreach (var (k, g) in gradients.Adam(0.8, 0.9).All().Index())
        {
            m = (0.8 * m) + (0.2 * slopes.Get[k].Get);
            v = (0.9 * v) + (0.1 * Math.Pow(slopes.Get[k].Get, 2));
            Assert.Equal(m / (1 - Math.Pow(0.8, k + 1)) / Math.Sqrt(v / (1 - Math.Pow(0.9, k + 1))), g.Value[0], 1e-10);
        }
    }

    [Fact]
    public void A_baseline_comes_from_earlier_measurements_only_and_survives_a_failure()
    {
        var measurements = new[] { 100, 104, double.NaN, 100 }.Select(y => new Measurement(default, [y])).ToObservable();
        Assert.Equal([0, 4, double.NaN, -2], measurements.SubtractBaseline(0.5).Select(measured => measured.Values[0]).All());
    }

    [Fact]
    public void A_refused_step_stays_put_and_counts()
    {
        IEnumerable<double> Path(Func<IObservable<Gradient>, IObservable<Iterate>> rule) =>
            Loop.From([0.0], iterates => rule(iterates.Select(at => new Gradient(at, [at.Step + 1]))))
                .Take(4).All().Select(at => at.X[0]);
        Assert.Equal([1, 1, 4, 8], Path(gradients => gradients.RefuseSteps(g => g.Value[0] == 2).Ascend(1)));
        Assert.Equal([1, 3, 3, 7], Path(gradients => gradients.Ascend(1).RefuseSteps([0.0], at => at.X[0] == 6)));
        Assert.Equal([0, 1.5, 1.5, 5], Path(gradients => gradients.AverageEstimates(2).Ascend(1)));
    }
}
