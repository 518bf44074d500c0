using System.Reflection;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Tests;

/// <summary>Each streaming stage beside a plain substitute for each of its neighbours, made of the public API alone.</summary>
public class SubstituteStageTests
{
    private static readonly Vec Start = [1, 2, -1];

    private static readonly Dictionary<string, Func<IObservable<LocalModel>, IObservable<LocalModel>>> Curvatures = new()
    {
        ["learnt"] = models => models.LearnCurvature(),
        ["none"] = models => models,
        ["given"] = models => models.Select(model => model with { Metric = Metric.Diagonal([1, Math.Sqrt(0.5), 0.5]) }),
    };

    private static readonly Dictionary<string, Func<IObservable<LocalModel>, IObservable<LocalModel>>> Steps = new()
    {
        ["trust"] = models => models.StepWithinTrust(),
        ["gain"] = models => models.Select(GainStep),
    };

    private static readonly Dictionary<string, Func<IObservable<LocalModel>, IObservable<LocalModel>>> Radii = new()
    {
        ["tuned"] = models => models.TuneRadius(),
        ["fixed"] = models => models,
    };

    public static IEnumerable<object[]> Combinations() =>
        from ownFit in (bool[])[false, true]
        from curvature in Curvatures.Keys
        from step in Steps.Keys
        from radius in Radii.Keys
        select new object[] { ownFit, curvature, step, radius };

    [Theory]
    [MemberData(nameof(Combinations))]
    public void Any_mix_of_stages_and_substitutes_in_any_order_reaches_the_optimum(
        bool ownFit, string curvature, string step, string radius)
    {
        Func<IObservable<LocalModel>, IObservable<LocalModel>>[] stages = [Curvatures[curvature], Steps[step], Radii[radius]];
        int[][] orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        double ShareLeft(int[] order, double noise, Seed seed)
        {
            IObservable<LocalModel> Fit(IObservable<Measurement> measured) =>
                ownFit ? measured.Select(one => PlainFit(one, noise)) : measured.FitModel();

            var run = Run(measured => order.Aggregate(Fit(measured), (models, k) => stages[k](models)), noise, seed, rounds: 100);
            return Bowl(run[^1].Next) / Bowl(Start);
        }

        // The fixed gain shrinks the gap by 0.8² a round. At the radius 0.3, its noise floor is about 1e-5 of the first gap.
        Assert.All(orders, order => Assert.InRange(ShareLeft(order, noise: 0, seed: 1), 0, 1e-9));
        Assert.All(orders, order => Assert.InRange(Seeds.Select(seed => ShareLeft(order, noise: 0.01, seed)).Median(), 0, 1e-3));
    }

    [Fact]
    public void The_radius_is_half_the_step_of_a_plain_rule_that_comes_before_it()
    {
        var run = Run(measured => measured.FitModel().Select(GainStep).TuneRadius(), noise: 0, seed: 1, rounds: 30);

        Assert.All(run, model => Assert.Equal(1, model.Radius / HalfOf(model.Next - model.At.X), 1e-12));
    }

    [Fact]
    public void The_radius_is_half_the_last_step_of_a_rule_that_comes_after_it()
    {
        var run = Run(measured => measured.FitModel().TuneRadius().Select(GainStep), noise: 0, seed: 1, rounds: 30);

        Assert.Equal(0.3, run[0].Radius);
        Assert.All(Enumerable.Range(1, 29), n => Assert.Equal(1, run[n].Radius / HalfOf(run[n].At.X - run[n - 1].At.X), 1e-12));
    }

    [Fact]
    public void Without_noise_the_radius_falls_at_most_threefold_in_a_cycle_whatever_the_step_rule_says()
    {
        var run = Run(measured => measured.FitModel().Select(model => model with { IsAveraging = true }).TuneRadius(), 0, 1, 5);

        Assert.All(run, model => Assert.InRange(model.Measured.Probe.Radius / model.Radius, 1, 3 + 1e-12));
    }

    [Fact]
    public void A_step_rule_that_diverges_overflows_the_iterate_and_throws_nothing()
    {
        static LocalModel Wild(LocalModel model) => model with { Next = 1e30 * model.At.X };

        var run = Run(measured => measured.FitModel().LearnCurvature().Select(Wild).TuneRadius(), 0, 1, rounds: 2000);

        Assert.False(run[^1].Next.IsFinite);
        Assert.All(run, model => Assert.InRange(model.Radius, double.Epsilon, double.MaxValue));
    }

    [Fact]
    public void A_fit_of_ones_own_is_given_the_centre_and_has_its_valley_learnt()
    {
        static double Valley(Vec x) => Math.Pow(x[0] + x[1], 2) + (1e4 * Math.Pow(x[0] - x[1] - 1, 2));
        double Left(string curvature) => Valley(Loop
            .From([3, 3], iterates => iterates.Perturb(Perturbation.Orthogonal(1), 2).ProbeAdaptively(probes =>
                Curvatures[curvature](probes.Measure(Valley).Select(one => PlainFit(one, 0))).StepWithinTrust().TuneRadius()))
            .Take(60).Wait().X);

        Assert.InRange(Left("learnt"), 0, 1e-9);
        Assert.InRange(Left("none"), 1, double.MaxValue);
    }

    [Theory]
    [InlineData(Stencil.BothSides, 0)]
    [InlineData(Stencil.BothSidesAndCentre, 14.0 / 3)]
    public void Plain_probes_give_the_gradient_and_with_a_centre_the_curvature(Stencil stencil, double curvature)
    {
        var measured = Observable.Return(new Iterate(Start, 0))
            .Perturb(Perturbation.Orthogonal(1), Perturbation.OrthogonalCycleLength(3))
            .Select(direction => new Probe(direction, 0.1, stencil))
            .Measure(Bowl);

        var model = measured.FitModel().LearnCurvature().StepWithinTrust().TuneRadius().Wait();

        Assert.True((model.Gradient - [2, 8, -8]).IsWithin(1e-12));
        Assert.True((new LocalModel(measured.Wait()).Gradient - [2, 8, -8]).IsWithin(1e-12));
        Assert.Equal(curvature, model.Curvature, 1e-9);
        Assert.True(Bowl(model.Next) < Bowl(Start));
    }

    [Fact]
    public void A_probe_without_pairs_is_refused_with_the_cure()
    {
        var measured = Observable.Return(Probe.Of(new(Start, 0), [Start])).Measure(Bowl);

        Assert.Contains("ProbeBothSides", Assert.Throws<InvalidOperationException>(() => measured.FitModel().Wait()).Message);
    }

    [Fact]
    public void The_true_metric_makes_one_preconditioned_step_exact_whatever_its_size()
    {
        // f = |B⁻¹x|² for these columns of B. So along any direction Bz/|B| it curves by 2/|B|² for each coordinate.
        Vec[] axes = [[1, 1], [0.01, -0.01]];
        static double Valley(Vec x) => Math.Pow((x[0] + x[1]) / 2, 2) + Math.Pow((x[0] - x[1]) / 0.02, 2);
        Vec After(double size)
        {
            var metric = Metric.FromAxes([.. axes.Select(axis => size * axis)]);
            Vec Newton(LocalModel model) => model.At.X - (metric.Precondition(model.Gradient) * (1.0001 / 2));
            return Loop.From([3, 2], iterates => iterates.Perturb(Perturbation.Orthogonal(1), 2).ProbeAdaptively(probes => probes
                .Measure(Valley)
                .FitModel()
                .Select(model => model with { Metric = metric })
                .Select(model => model with { Next = Newton(model) }))).Take(1).Wait().X;
        }

        Assert.True(After(1).IsWithin(1e-9));
        Assert.True(After(1e6).IsWithin(1e-9));
    }

    [Fact]
    public void A_model_keeps_what_is_set_and_refuses_what_cannot_be()
    {
        var model = Run(measured => measured.FitModel(), noise: 0, seed: 1, rounds: 1)[0];

        var metric = Metric.Diagonal([1, 10, 100]);
        var changed = model with { Curvature = 5, Noise = 2, Metric = metric, Gradient = [1, double.NaN, 3] };

        Assert.Equal(5, changed.Curvature, 1e-12);
        Assert.Equal(2, changed.Noise);
        Assert.Equal([1, 0, 3], changed.Gradient);
        Assert.Throws<ArgumentOutOfRangeException>(() => model with { Gradient = [1] });
        Assert.Throws<ArgumentOutOfRangeException>(() => model with { Metric = Metric.Diagonal([1, 2]) });
        Assert.Throws<ArgumentOutOfRangeException>(() => Metric.FromAxes([[1, 2], [2, 4]]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new TrustSettings { FirstTrust = 0 });
    }

    [Fact]
    public void The_first_step_is_as_long_as_the_first_trust()
    {
        var settings = new TrustSettings { FirstTrust = 0.01 };

        var model = Run(measured => measured.FitModel().StepWithinTrust(null, settings), noise: 0, seed: 1, rounds: 1)[0];

        Assert.Equal(0.01, 2 * HalfOf(model.Next - Start), 1e-12);
    }

    [Fact]
    public void Every_setting_changes_a_run()
    {
        // A narrow valley with a lopsided floor, noise and wild values, so that every rule has work to do.
        static double Loss(Vec x, Seed seed)
        {
            var draws = seed.For(BitConverter.DoubleToInt64Bits(x[0]));
            var wild = draws.Uniform(1) < 0.02 ? 1000 : 0;
            return Math.Cosh(x[0] + x[1] - 9) + (300 * Math.Pow(x[0] - x[1], 2)) + (0.01 * draws.Uniform(2)) + wild;
        }

        static Vec End(object[] all) => Vec.Concat(EndFrom([1, 2], all), EndFrom([4.5, 4.5], all));
        static Vec EndFrom(Vec start, object[] all) => Loop
            .From(start, iterates => iterates.Perturb(Perturbation.Orthogonal(1), 2).ProbeAdaptively(probes => probes
                .Measure(Oracle.From(Loss, 1))
                .TameOutliers((TamingSettings)all[0])
                .FitModel((FitSettings)all[1])
                .LearnCurvature((CurvatureSettings)all[2])
                .StepWithinTrust(null, (TrustSettings)all[3])
                .TuneRadius((RadiusSettings)all[4])))
            .Take(300).Wait().X;

        static object[] Defaults() =>
            [new TamingSettings(), new FitSettings(), new CurvatureSettings(), new TrustSettings(), new RadiusSettings()];

        static object[] Others(object? value) => value switch
        {
            bool flag => [!flag],
            double number when number < 1 => [number / 100],
            double number => [1.0, 1e4 * number],
            _ => [1],
        };

        var usual = End(Defaults());
        foreach (var (k, settings) in Defaults().Index())
        {
            bool Changes(PropertyInfo setting, object value)
            {
                var changed = Defaults();
                setting.SetValue(changed[k], value);
                return End(changed) != usual;
            }

            Assert.All(settings.GetType().GetProperties(), setting =>
                Assert.Contains(Others(setting.GetValue(settings)), value => Changes(setting, value)));
        }
    }

    private static IEnumerable<Seed> Seeds => Enumerable.Range(1, 5).Select(seed => (Seed)seed);

    private static double Bowl(Vec x) => (x[0] * x[0]) + (2 * x[1] * x[1]) + (4 * x[2] * x[2]);

    private static double HalfOf(Vec step) => step.Norm() / Math.Sqrt(step.Length) / 2;

    private static LocalModel GainStep(LocalModel model) => model with { Next = model.At.X - (0.1 * model.Gradient) };

    // It has no memory, and is told the noise.
    private static LocalModel PlainFit(Measurement measured, double noise)
    {
        var (probe, values) = measured;
        var centre = 2 * probe.Direction.Count;
        var rise = probe.Stencil == Stencil.BothSidesAndCentre ? values[..centre].Average() - values[centre] : 0;
        return new(measured) { Curvature = 2 * rise / (probe.Radius * probe.Radius * probe.At.X.Length), Noise = noise };
    }

    private static List<LocalModel> Run(
        Func<IObservable<Measurement>, IObservable<LocalModel>> stages, double noise, Seed seed, int rounds)
    {
        var oracle = noise == 0 ? Oracle.From(Bowl) : Oracle.From(Bowl).WithNoise(Noise.Normal(noise), seed);
        var models = new List<LocalModel>();
        Loop.From(Start, iterates => iterates
                .Perturb(Perturbation.Orthogonal(seed), Perturbation.OrthogonalCycleLength(Start.Length))
                .ProbeAdaptively(probes => stages(probes.Measure(oracle)).Do(models.Add)))
            .Take(rounds)
            .Wait();
        return models;
    }
}
