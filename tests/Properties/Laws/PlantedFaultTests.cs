using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Every law is shown to fail on an operator that is wrong in just the way that the law is about.</summary>
public class PlantedFaultTests
{
    private static readonly (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] Planted =
    [
        .. PerturbationFaults.All,
        .. EstimatorFaults.All,
        .. ReadingFaults.All,
        .. ChannelFaults.All,
        .. RuleFaults.All,
        .. OnlineFaults.All,
        .. NetworkFaults.All,
        .. NodeFaults.All,
        .. NewtonFaults.All,
        .. MethodFaults.All,
        .. TuningFaults.All,
        .. ((string[])["quarter of Newton's", "double in each", "converged stays", "slope fades", "along a valley", "are cut"])
            .Select(FixedGainBreaks),
        .. ((string[])["scaled steps follow", "a sudden slope", "hides no progress"]).Select(FixedGainBreaks),
        ("a gain that ignores its memory", "largest recent curvature", () =>
            [GainProgressLaws.OneCurvature((firstStep, decay, _) => Gain.Automatic(firstStep, decay))]),
        ("one radius for every variable", "a lap of the axes", () => ScaleLaws.Of((iterates, f) =>
            iterates.PerturbEachAxis().ProbeOneSide(0.1).Measure(f))),
        ("one radius for every variable", "stands out from the noise", () => ScaleLaws.Of((iterates, f) =>
            iterates.PerturbEachAxis().ProbeBothSides(0.1).Measure(f))),
        ("a 55/45 coin", "zero mean", () => Sources((seed, n, i) => seed.For(n).Uniform(i) < 0.55 ? 1 : -1)),
        ("uniform draws declared as signs", "declared covariance", () =>
            Sources((seed, n, i) => (2 * seed.For(n).Uniform(i)) - 1)),
        ("one sign for all coordinates", "declared covariance", () => Sources((seed, n, _) => Sign(seed, n, 0))),
        ("a skewed coin with mean 0 and variance 1", "third moments", () =>
            Sources((seed, n, i) => seed.For(n).Uniform(i) < 0.2 ? 2 : -0.5, bound: 2)),
        ("normal draws", "bounded support", () => Sources((seed, n, i) => Noise.Normal(1).Draw(seed.For(n).For(i)), bound: 3)),
        ("a source that ignores its seed", "across agents", () => Sources((_, n, i) => Sign(1, n, i))),
        ("signs that are held for two steps", "across steps", () => Sources((seed, n, i) => Sign(seed, n / 2, i))),
        ("a shared generator", "function of seed and step", SharedGenerator),
        ("zig-zag with a plus sign", "telescope", () => ZigZags((w, n, d) => w.Draw(n, d) + w.Draw(n - 1, d))),
        ("zig-zag that redraws the previous W", "telescope", () => ZigZags((w, n, d) => w.Draw(n, d) - w.Draw(-n, d))),
        ("zig-zag that redraws the previous W", "long-run variance", () => ZigZags((w, n, d) => w.Draw(n, d) - w.Draw(-n, d))),
        ("an estimator missing the 2", "unbiased", () => EstimatorLaws.Of(Doubled, _ => 2)),
        ("a duel's result taken for each side's value", "from duels are unbiased", () =>
            EstimatorLaws.Duels((probes, duel, seed) => probes.MeasureDuels(duel, seed).Select(Doubled))),
        ("rounding to the nearest", "quantiser is unbiased", () => ChannelLaws.Quantizer(new Rounding(), 2)),
        ("sending each part, not their running sum", "in flight", () => TrackingLaws.Of((gradients, node) =>
            node.Exchange("part", gradients, g => g.Value / 2, (g, _) => g with { Value = g.Value / 2 }))),
        ("a share that keeps a forgotten peer's gradient", "forgetting a peer", () => TrackingLaws.Of((gradients, node) =>
            gradients.TrackSum(node).Select(g =>
                node.Index == 2 && g.At.Step > 100 ? g with { Value = g.Value + [0.5, 0.5] } : g))),
        ("forward differences", "order c²", () => EstimatorLaws.Of(ForwardDifferences, d => d + 1)),
        ("a pair declared as one evaluation", "declared evaluations", () => EstimatorLaws.Of(TwoSided, _ => 1)),
        ("one side passed off as two", "exact variance", () => [EstimatorLaws.Variance(OneSided, Stencil.BothSides)]),
        ("a channel that begins with an empty message", "invents", () =>
            ChannelLaws.Of(new Wrong((messages, _, _) => messages.StartWith(0L)))),
        ("a channel that resends", "duplicates", () =>
            ChannelLaws.Of(new Wrong((messages, _, _) => messages.Merge(messages.Skip(3))))),
        ("a delay that is a tick short", "early", () => ChannelLaws.Of(Channel.Delay(Latency.Fixed(1)), leastDelay: 2)),
        ("loss taken for delivery", "declared delivery rate", () => ChannelLaws.Independent(Channel.Erasure(0.55), 0.55)),
        ("a geometric delay that counts from 1", "delay distribution", () => ChannelLaws.Independent(
            Channel.Delay(Latency.Geometric(2)).Then(Channel.Delay(Latency.Fixed(1))), 1, Latency.Geometric(3))),
        ("loss that follows the clock alone", "in series", () => ChannelLaws.Independent(
            new Wrong((messages, _, time) => messages.Where(_ => new Seed(1).Uniform(time.Now.Ticks) < 0.5)), 0.5)),
        ("two links that share a seed", "different seeds", () =>
            ChannelLaws.Independent(new Wrong((messages, _, _) => messages.Erase(0.5, 1)), 0.5)),
        ("two links that share a seed", "share a seed", () =>
            [NetworkLaws.LinksHaveTheirOwnSeeds(network => network with { Symmetric = true })]),
        ("a channel that lets old news overwrite new", "never gets older", () => ChannelLaws.Inbox((messages, _) => messages)),
        ("an inbox that compares different senders", "newest news", () =>
            ChannelLaws.Inbox((messages, _) => messages.Scan((kept, next) => next.Sent > kept.Sent ? next : kept))),
        ("weight decay", "stays put", () =>
            RuleLaws.Update((gradients, gain) => gradients.Select(g => g with { Value = g.Value + g.At.X }).Descend(gain))),
        ("a projection with no lower bound", "feasible", () =>
            RuleLaws.Projection(iterates => iterates.Project(x => x.Map(v => Math.Min(v, 2))), x => x.IsWithin(2))),
        ("squashing", "idempotent", () =>
            RuleLaws.Projection(iterates => iterates.Project(x => x.Map(Math.Tanh)), x => x.IsWithin(1))),
        ("an average that starts a step late", "equals the mean", () =>
            RuleLaws.Average((iterates, after) => iterates.PolyakAverage(after + 1))),
        ("independent signs", "is orthogonal", () => TuningLaws.Orthogonal(Perturbation.Bernoulli)),
        ("probes that ignore the bounds", "leaves the bounds", () => TuningLaws.Bounds((probes, _) => probes)),
        ("a pair that shrinks to nothing on a bound", "still measures", () =>
            TuningLaws.Bounds((probes, box) => probes.Select(probe => ShrunkToFit(probe, box)))),
        ("no taming", "bounded effect", () => TuningLaws.Taming(measured => measured)),
        ("taming to the median", "what is common", () => TuningLaws.Taming(measured =>
            measured.Select(one => one with { Values = one.Values.Map(_ => one.Values.Order().ElementAt(4)) }))),
        ("a fit that misses the 2", "quadratic's gradient", () =>
            TuningLaws.Fit(measured => measured.Select(Doubled).FitModel())),
        ("a fixed gain", "objective's units", () => TuningLaws.Step(measured =>
            measured.FitModel().Select(model => Descended(model, gain: 0.001)))),
        ("steps that are never checked", "falls back", () => TuningLaws.Step(measured =>
            measured.FitModel().Select(model => Descended(model, gain: 0.1 / model.Gradient.Norm())))),
        ("a radius that grows while nothing is seen", "ceiling", () => TuningLaws.Radius(measured =>
            measured.FitModel().Select(model => model with { Radius = 1.1 * model.Radius }))),
        ("a fixed radius", "biases the slope", () => TuningLaws.Radius(measured => measured.FitModel())),
        ("no curvature", "is learnt", () => TuningLaws.Curvature(measured => measured.FitModel().StepWithinTrust().TuneRadius())),
        ("curvature from a model that is shown no noise", "teaches no", () => TuningLaws.Curvature(measured =>
            measured.Select(WithQuietRepeats).FitModel().LearnCurvature().StepWithinTrust().TuneRadius())),
        ("an average of the whole run", "warm-up", () => TuningLaws.Tail(iterates => iterates.PolyakAverage())),
        ("a history that skips an update", "every point", () => SurrogateLaws.History(measured => measured.Skip(1).Remember())),
        ("a surrogate that stops learning", "reproduces a quadratic", () => SurrogateLaws.Fit((histories, domain) =>
            histories.Take(1).FitSurrogate(domain))),
        ("a surrogate that believes all", "does not bend", () => SurrogateLaws.Fit((histories, domain) =>
            histories.FitSurrogate(domain, robust: false))),
        ("a step that stays put", "least point", () => SurrogateLaws.Step(surrogates => surrogates)),
        ("probes that know no bounds", "look across", () => SurrogateLaws.Probes((iterates, domain, seed, model) =>
            iterates.ProbeWhereUnsure(new(new Box(3 * domain.Bounds.Min, 3 * domain.Bounds.Max)), seed, model))),
        ("a gain read a step late", "synchronous", GainReadLate),
        ("agents that read each other's memory", "wiring order", SharedMemory),
        ("agents with different gains", "keeps the sum", () =>
            [NetworkLaws.KeepsTheSum((_, start, gain) => Methods.Averaging(start, start[0] * gain))]),
        ("a stage that keeps state between subscriptions", "replayable", () => StageLaws.Of(CountedAcrossSubscriptions)),
        ("a stage that waits for pairs", "one item for each", () =>
            StageLaws.Of(iterates => iterates.Buffer(2).Select(pair => pair[0]))),
        ("a stage that swallows errors", "grammar", () => StageLaws.Of(iterates => iterates.Catch(Observable.Empty<Iterate>()))),
        ("a stage that forgets its subscription", "disposal", () => StageLaws.Of(NeverUnsubscribed)),
    ];

    public static IEnumerable<object[]> Faults => Planted.Select(one => new object[] { one.Fault, one.Law });

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_planted_fault_breaks_its_law(string fault, string law) =>
        Assert.DoesNotContain("it threw", Assert.IsType<string>(Find(fault, law).Check().Counterexample));

    [Fact]
    public void Every_law_has_a_planted_fault() => Assert.Equal(
        BuiltInOperators.All.Select(one => one.Law.Name).Distinct().Order(),
        Planted.Select(one => Find(one.Fault, one.Law).Name).Distinct().Order());

    [Fact]
    public void Counterexamples_are_shrunk()
    {
        static string? Shrunk(string fault, string law) => Find(fault, law).Check().Counterexample;
        Assert.StartsWith("1 steps, dimension 1,", Shrunk("zig-zag with a plus sign", "telescope"));
        Assert.Matches(
            @"^arrivals \[from (\d) sent at \d+, from \1 sent at \d+\]:",
            Shrunk("a channel that lets old news overwrite new", "never gets older"));
        Assert.Matches(@"links \[(\d)→(\d), \2→\1\]", Shrunk("two links that share a seed", "share a seed"));
    }

    [Fact]
    public void A_broken_law_gives_exit_status_one_and_a_replay_that_finds_the_same_case()
    {
        var law = Find("a 55/45 coin", "zero mean");
        var results = LawResults.Run([("Coin", law)], seed: 7, cases: 5, (_, _) => { }, default);
        Assert.Equal(1, results.Status);
        const string Replay = "spsa verify --seed 7 --cases 5 --filter \"perturbations have zero mean\"";
        Assert.EndsWith($"{law.Check(7, 5).Counterexample}\n  Replay: {Replay}", Assert.Single(results.Failures));
        var thrown = Assert.Throws<LawException>(() => new[] { law }.Verify());
        Assert.Contains("Broken: perturbations have zero mean", thrown.Message);
    }

    private static (string, string, Func<IEnumerable<Law>>) FixedGainBreaks(string law) =>
        ("a gain that never changes", law, () => GainProgressLaws.Of(gradients => gradients.Descend(0.2)));

    private static Law Find(string fault, string law) =>
        Planted.Single(one => one.Fault == fault && one.Law == law).Laws().Single(one => one.Name.Contains(law));

    private static double Sign(Seed seed, long n, int i) => seed.For(n).Uniform(i) < 0.5 ? 1 : -1;

    private static IEnumerable<Law> SharedGenerator()
    {
        var random = new Seed(1).ToRandom();
        return Sources((_, _, _) => (2 * random.Next(2)) - 1);
    }

    private static IObservable<Gradient> TwoSided(IObservable<Iterate> iterates, Perturbation source, double c, Oracle f) =>
        iterates.Perturb(source).ProbeBothSides(c).Measure(f).Estimate();

    private static IObservable<Gradient> OneSided(IObservable<Iterate> iterates, Perturbation source, double c, Oracle f) =>
        iterates.Perturb(source).ProbeOneSide(c).Measure(f).Estimate();

    private static IObservable<Gradient> ForwardDifferences(IObservable<Iterate> iterates, Perturbation _, double c, Oracle f) =>
        iterates.PerturbEachAxis().ProbeOneSide(c).Measure(f).Estimate();

    private static IObservable<Gradient> Doubled(IObservable<Iterate> iterates, Perturbation source, double c, Oracle f) =>
        TwoSided(iterates, source, c, f).Select(g => g with { Value = 2 * g.Value });

    private static Measurement Doubled(Measurement measured) => measured with { Values = 2 * measured.Values };

    // The first four values stay, and those after them all but agree.
    private static Measurement WithQuietRepeats(Measurement measured) =>
        measured with { Values = Vec.Generate(measured.Values.Length, k => k < 4 ? measured.Values[k] : 0.0002 * (k - 4)) };

    private static Probe ShrunkToFit(Probe probe, Box box)
    {
        var rooms = box.Max - probe.At.X.Map(Math.Abs);
        var shrunk = probe.Direction[0].Map(rooms, (xi, room) => xi * Math.Min(1, room / probe.Radius));
        return new(new(probe.At, shrunk, 1), probe.Radius, probe.Stencil);
    }

    private static LocalModel Descended(LocalModel model, double gain) =>
        model with { Next = model.At.X - (gain * model.Gradient) };

    private static IEnumerable<Law> GainReadLate() =>
    [
        NetworkLaws.Synchronous(
            (_, start, gain) => Methods.Averaging(start, Gain.From(n => gain[n + 1])),
            (_, view, own, _, gain, _) => view[own] + (gain * view.Sum(x => x - view[own]))),
    ];

    // Each agent moves half way to whatever the last one of its run wrote.
    private static IEnumerable<Law> SharedMemory()
    {
        var written = new Dictionary<IScheduler, Vec>();
        Agent Peeking(Vec start) => new(start, node => node.Sample((own, _) =>
        {
            var halfWay = (own.X + written.GetValueOrDefault(node.Scheduler, start)) / 2;
            written[node.Scheduler] = halfWay;
            return own.Next(halfWay);
        }));
        return [NetworkLaws.OrderIsIrrelevant((_, start, _) => Peeking(start))];
    }

    private static IObservable<int> CountedAcrossSubscriptions(IObservable<Iterate> iterates)
    {
        var count = 0;
        return iterates.Select(_ => count++);
    }

    private static IObservable<Iterate> NeverUnsubscribed(IObservable<Iterate> iterates) => Observable.Create<Iterate>(observer =>
    {
        iterates.Subscribe(observer.OnNext, observer.OnError, observer.OnCompleted);
        return Disposable.Empty;
    });

    private static IReadOnlyList<Law> Sources(Func<Seed, long, int, double> coordinate, double bound = 1) =>
        PerturbationLaws.Independent(seed => new Source((n, d) => Vec.Generate(d, i => coordinate(seed, n, i)), 1, bound));

    private static IReadOnlyList<Law> ZigZags(Func<Perturbation, long, int, Vec> draw) =>
        PerturbationLaws.ZigZag((w, scale) => new Source((n, d) => scale * draw(w, n, d), w.Variance, 2));

    private sealed class Source(Func<long, int, Vec> draw, double variance, double bound) : Perturbation
    {
        public override double Variance => variance;

        public override double Bound => bound;

        protected override void Fill(long n, Span<double> direction) => draw(n, direction.Length).AsSpan().CopyTo(direction);
    }

    private sealed class Wrong(Func<IObservable<long>, Seed, IScheduler, IObservable<long>> carry) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            (IObservable<T>)carry((IObservable<long>)messages, seed, scheduler);
    }

    private sealed class Rounding : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            (IObservable<T>)((IObservable<Message<Vec>>)messages).Select(Rounded);

        private static Message<Vec> Rounded(Message<Vec> message) =>
            message with { Value = message.Value.Map(value => 2 * Math.Round(value / 2)) };
    }
}
