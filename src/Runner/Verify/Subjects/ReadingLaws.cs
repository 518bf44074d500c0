using System.Reactive.Subjects;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>What a stage that measures from streams takes from them, and when it listens.</summary>
internal static class ReadingLaws
{
    public delegate IObservable<Measurement> Stage(IObservable<Probe> probes, Func<Vec, IObservable<double>> readings);

    public static Subject Subject => new("MeasureFrom", Of(Stages.MeasureFrom), "Stages.MeasureFrom");

    public static IEnumerable<Law> Of(Stage measure) =>
    [
        FirstValue(measure).WithCost(4),
        OneAtATime(measure).WithCost(4),
        .. StageLaws.Of(iterates =>
            measure(iterates.Perturb(Perturbation.Bernoulli(1)).ProbeBothSides(0.1), x => Observable.Return(x.Dot(x)))),
    ];

    private static Law FirstValue(Stage measure) =>
        Law.Exact("a reading is its stream's first value, or a failure", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            int Length(Vec x) => run.Choice("length", 4, BitConverter.DoubleToInt64Bits(x[0]));
            IObservable<double> Readings(Vec x) => Observable.Range(0, Length(x)).Select(k => x.Sum() + k);

            var probes = run.Probes.OneForEach(run);
            foreach (var (probe, measured) in probes.Zip(measure(probes.ToObservable(), Readings).OneForEach(run)))
            {
                LawAssert.That(measured.Probe == probe, $"update {probe.At.Step + 1} has another probe");
                var expected = probe.Points().Select(x => Length(x) == 0 ? double.NaN : x.Sum());
                SameOrFailed([.. expected], measured.Values, "the values");
            }
        });

    private static Law OneAtATime(Stage measure) =>
        Law.Exact("one point is applied and listened to at a time", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            using var hot = new Subject<double>();
            List<Vec> applied = [];
            var overlapped = false;
            IObservable<double> Apply(Vec x)
            {
                overlapped |= hot.HasObservers;
                applied.Add(x);
                return hot;
            }

            var probes = run.Probes.OneForEach(run);
            List<Vec> points = [.. probes.SelectMany(probe => probe.Points())];
            var read = run.Choice("readings before disposal", points.Count);
            using var input = new Subject<Probe>();
            using (measure(input, Apply).Subscribe())
            {
                probes.ForEach(input.OnNext);
                for (var k = 0; k < read; k++)
                {
                    hot.OnNext(k);
                }
            }

            LawAssert.That(!overlapped, $"a point was applied while it still listened for another");
            LawAssert.That(applied.SequenceEqual(points.Take(read + 1)), $"{read} readings came with {applied.Count} points");
            LawAssert.That(!hot.HasObservers, $"after disposal it still listens for a reading");
        });
}
