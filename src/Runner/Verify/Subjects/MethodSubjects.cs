using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.MethodRecursions;

namespace Spsa.Rx.Runner;

/// <summary>The named methods that run in one process or on a plant, with their laws.</summary>
internal static class MethodSubjects
{
    // With curvatures of at least 1, this gain leaves an error of about σ/√n from estimates of scatter σ.
    private static readonly Gain Falling = Gain.Power(1, 1, 10);

    private static readonly Gain Cautious = Gain.Power(1, 1, 200);

    private delegate IObservable<Iterate> Named(Oracle oracle, Vec start, Radius radius, Gain gain, Seed seed);

    public static IEnumerable<Subject> All() =>
        [.. Differences(), .. SingleMeasurements(), .. Fields(), .. Plants(), .. Automatic()];

    private static IEnumerable<Subject> Differences()
    {
        static Subject Of(string name, Named method, Func<RecursionCase, Slopes> plain, Radius radius, int most = 70)
        {
            var converges = MethodLaws.Converges((f, x, seed) => method(f, x, radius, Falling, seed), 5000, 0.05);
            return new(name, [Recursion(method, plain, most), converges], $"Methods.{name}");
        }

        // Forward differences end c/2 off, and their noise is that of a measurement over c.
        var forward = MethodLaws.Converges((f, x, _) => Methods.OneSidedKieferWolfowitz(f, x, 0.05, Falling));
        Named central = (f, x, c, a, _) => Methods.KieferWolfowitz(f, x, c, a);
        Named oneSided = (f, x, c, a, _) => Methods.OneSidedKieferWolfowitz(f, x, c, a);
        return
        [
            Of("Spsa", Methods.Spsa, TwoSided, radius: 0.5),
            Of("OneSidedSpsa", Methods.OneSidedSpsa, OneSided, radius: 0.1),
            Of("KieferWolfowitz", central, Central, radius: 0.5, most: 20),
            new("OneSidedKieferWolfowitz", [Recursion(oneSided, Forward, 20), forward], "Methods.OneSidedKieferWolfowitz"),
            new("SecondOrderSpsa",
                [
                    Recursion(Methods.SecondOrderSpsa, Newton, 6).WithCost(4),
                    MethodLaws.Converges((f, x, seed) => Methods.SecondOrderSpsa(f, x, 0.5, 3 * Falling, seed), 1000),
                ],
                "Methods.SecondOrderSpsa"),
            new("Calibration", [CalibrationLaws.HandRules(Calibration.Measure)]),
        ];
    }

    private static IEnumerable<Subject> SingleMeasurements()
    {
        static Perturbation SourceOf(Seed seed) =>
            seed.Uniform(0) < 0.5 ? Perturbation.Bernoulli(seed) : Perturbation.Uniform(seed);
        static Radius Active(Vec start) => Radius.Active(0.2, start);
        return
        [
            new("OneMeasurement",
                [
                    Recursion(
                        (f, x, c, a, seed) => Methods.OneMeasurement(f, x, c, a, SourceOf(seed)),
                        one => Once(one, SourceOf(one.Seed).Draw)),
                    MethodLaws.Converges(
                        (f, x, seed) => Methods.OneMeasurement(f, x, Active(x), Cautious, Perturbation.Bernoulli(seed)), 200_000),
                ],
                "Methods.OneMeasurement"),
            new("Methods.ZigZag",
                [
                    Recursion(Methods.ZigZag, one => Once(one, (n, d) => ZigZag(one.Seed, n, d))),
                    MethodLaws.Converges((f, x, seed) => Methods.ZigZag(f, x, Active(x), 4 * Cautious, seed), 50_000),
                ],
                "Methods.ZigZag"),
        ];
    }

    private static IEnumerable<Subject> Fields()
    {
        // With X = θ + σZ and Z normal, the score is Z/σ. On a quadratic, E[f(X)] is least where f is.
        static (double Cost, Vec Score) Sample(Oracle f, Vec theta, Seed draw)
        {
            const double Spread = 0.2;
            var z = Vec.Generate(theta.Length, i => Noise.Normal(1).Draw(draw.For(i)));
            var step = (long)(draw.Bits(0) >> 1);
            var cost = f.Measure(new(theta + (Spread * z), step, 0, 0)) - f.Measure(new(theta, step, 1, 0));
            return (cost, z / Spread);
        }

        static Vec Slope(Oracle f, Vec x, Seed draw)
        {
            var (cost, score) = Sample(f, x, draw);
            return cost * score;
        }

        static IObservable<Iterate> Scored(RecursionCase one, Vec start)
        {
            var field = Field(one);
            return Methods.LikelihoodRatio((x, draw) => (RecursionCase.F(x), field(x, draw)), start, one.GivenGain, one.Seed);
        }

        static Subject Of(
            string name, Func<RecursionCase, Vec, IObservable<Iterate>> run, Func<Vec, Vec, Vec> read, MethodMaker method) =>
            new(name, [Follows(run, one => Observed(one, read)), MethodLaws.Converges(method, 20_000)], $"Methods.{name}");

        return
        [
            Of(
                "RobbinsMonro",
                (one, start) => Methods.RobbinsMonro(Field(one), start, one.GivenGain, one.Seed),
                (_, y) => y,
                (f, start, seed) => Methods.RobbinsMonro((x, draw) => Slope(f, x, draw), start, Falling, seed)),
            Of(
                "FixedPoint",
                (one, start) => Methods.FixedPoint(Field(one), start, one.GivenGain, one.Seed),
                (x, y) => x - y,
                (f, start, seed) => Methods.FixedPoint((x, draw) => x - (Slope(f, x, draw) / 2), start, 2 * Falling, seed)),
            Of(
                "LikelihoodRatio",
                Scored,
                (x, score) => RecursionCase.F(x) * score,
                (f, start, seed) => Methods.LikelihoodRatio((x, draw) => Sample(f, x, draw), start, Falling, seed)),
            new("FictitiousPlay", GameLaws.FictitiousPlay(Methods.FictitiousPlay), "Methods.FictitiousPlay"),
        ];
    }

    private static IEnumerable<Subject> Plants()
    {
        static IObservable<Iterate> Walrand(Oracle f, Vec start, Seed seed)
        {
            var timing = seed.Uniform(0) < 0.5 ? Timing.Moving(3) : Timing.Fixed(2, 0);
            var radius = Gain.Power(0.5, 0.2);
            var gain = Gain.Power(0.3, 0.75, 30);
            var agents = start.Select(x => Methods.DistributedKieferWolfowitz(f.Negated(), [x], radius, gain, timing));
            return new Plant(agents) { Seed = seed }.Simulate(long.MaxValue);
        }

        var phases = Arbitraries.Counts(2, 12).With(Arbitraries.Counts(0, 11));
        var fixedTimes = Law.ForEvery(phases, one =>
        {
            var period = one.Item1;
            var phase = one.Item2 % period;
            return PlantLaws.Timetable(Timing.Fixed(period, phase), PlantLaws.AtPhase(period, phase)).Take(1);
        });
        var moving = Law.ForEvery(Arbitraries.Counts(2, 12), period =>
            PlantLaws.Timetable(Timing.Moving(period), PlantLaws.AnywhereInWindow(period)));
        var random = Law.ForEvery(Arbitraries.Reals(0.02, 1), rate =>
            PlantLaws.Timetable(Timing.Random(rate), PlantLaws.AtRate(rate)));
        return
        [
            new("DistributedKieferWolfowitz",
                [PlantLaws.Follows(Methods.DistributedKieferWolfowitz), MethodLaws.Converges(Walrand, 20_000)],
                "Methods.DistributedKieferWolfowitz",
                "Stages.MeasureOn"),
            new("Timing.Fixed", fixedTimes, "Timing.Fixed"),
            new("Timing.Moving", moving, "Timing.Moving"),
            new("Timing.Random", random, "Timing.Random"),
        ];
    }

    private static IEnumerable<Subject> Automatic()
    {
        const int Steps = 2000;
        static Subject Of(string name, MethodMaker method) => new(
            $"{name}, automatic",
            [
                MethodLaws.Converges(method, Steps),
                .. MethodLaws.FreeOfObjectiveUnits(method, Steps),
                .. MethodLaws.FreeOfVariableUnits(method, Steps),
            ]);

        // One measurement a step shows no curvature, so its variables share one scale.
        const int ZigZagSteps = 10_000;
        MethodMaker zigZag = (f, x, seed) => Methods.ZigZag(f, x, Radius.Auto, Gain.Auto, seed);
        Law[] ofZigZag = [MethodLaws.Converges(zigZag, ZigZagSteps), .. MethodLaws.FreeOfObjectiveUnits(zigZag, ZigZagSteps)];

        // Each agent owns one variable.
        static MethodMaker InBlocks(Func<Oracle, Vec, Radius, Gain, Agent> agent) => (f, start, seed) =>
            new Network(start.Select(x => agent(f, [x], Radius.Auto, Gain.Auto))) { Seed = seed }.Simulate(long.MaxValue);

        // Two agents hold them all.
        static MethodMaker Shared(Func<Oracle, Vec, Radius, Gain, Exploration, Agent> agent) => (f, start, seed) =>
            new Network(Enumerable.Repeat(agent(f, start, Radius.Auto, Gain.Auto, Exploration.Pairs), 2)) { Seed = seed }
                .Simulate(long.MaxValue)
                .Select(state => state with { X = state.X[..start.Length] });

        return
        [
            ScaleLaws.Subject(),
            .. OnlineLaws.Subjects(),
            Of("Spsa", (f, x, seed) => Methods.Spsa(f, x, Radius.Auto, Gain.Auto, seed)),
            new("ZigZag, automatic", ofZigZag),
            Of("Dspg", InBlocks(Methods.Dspg)),
            Of("DspgConsensus", InBlocks(Methods.DspgConsensus)),
            Of("Gossip", Shared(Methods.Gossip)),
            Of("Tracking", Shared(Methods.Tracking)),
        ];
    }

    private static Law Recursion(Named method, Func<RecursionCase, Slopes> plain, int mostVariables = 70) =>
        Follows((one, start) => method(one.OracleOf(), start, one.GivenRadius, one.GivenGain, one.Seed), plain, mostVariables);
}
