namespace Spsa.Rx.Runner;

/// <summary>Trains the slides' autoencoder at Eb/N0 = 4 dB in three ways, and tests it on noise that it never saw.</summary>
internal static class AutoencoderTraining
{
    public const string Control = "the slides' gains take the place of each way that works, and backpropagation takes theirs";

    private const int Decibels = 4;
    private const int Blocks = 320_000;
    private const int ShortTraining = 100_000;

    // Hamming's exact error rate from signs alone, which even the short training must beat.
    private const double HardDecisions = 0.0367;
    private const double MaximumLikelihood = 0.0119;

    public static Findings Run(TrialSettings trials)
    {
        var ways = Ways(trials);
        int[] played = trials.Control ? [1, 2, 1] : [0, 1, 2];
        var paths = TrialSettings.Each([.. played.Distinct()], k => (k, ways[k].Train())).ToDictionary();
        var trained = Array.ConvertAll(played, k => paths[k]);

        (string Name, BlockCode Code)[] codes =
        [
            .. ways.Select((way, k) => (way.Name, new Autoencoder(trained[k][^1].X))),
            ("Hamming(7,4), hard decisions", new HammingCode(hard: true)),
            ("Hamming(7,4), maximum likelihood", new HammingCode(hard: false)),
        ];
        var test = trials.Seed.For("test");
        var errors = TrialSettings.Each(codes, one => ErrorRates(one.Name, one.Code, test));
        double ErrorRate(int code) => errors[code].Y[Decibels];

        (double Errors, double F1) Score(Iterate at) => new Autoencoder(at.X).Test(8000, Decibels, test);
        var scores = TrialSettings.Each(trained, run => Array.ConvertAll(run, Score));
        Chart Learning(string title, Func<(double Errors, double F1), double> shown) => new(
            $"{title} while training",
            "On 8,000 blocks at 4 dB.",
            new("step", Logarithmic: true),
            new(title),
            [.. ways.Select((way, k) => new Curve(way.Name, TrialSettings.StepsOf(trained[k]), [.. scores[k].Select(shown)]))]);

        return new(
        [
            new Claim("The block error rate at 4 dB, by SPSA with gains that work", "SPSA can train the network")
                .AtMost(trials.Full ? 0.025 : HardDecisions, ErrorRate(0)),
            new Claim(
                "The same with the slides' gains",
                "these gains train it; they sum to about 1, and it does not learn",
                PaperIsWrong: true).AtLeast(0.5, ErrorRate(1)),
            new Claim("The same by backpropagation", "it learns").AtMost(0.025, ErrorRate(2)),
            new Claim("Hamming(7,4) with hard decisions", "not compared") { Arithmetic = true }
                .Near(HardDecisions, Margin(HardDecisions), ErrorRate(3)),
            new Claim("Hamming(7,4) with maximum likelihood", "not compared") { Arithmetic = true }
                .Near(MaximumLikelihood, Margin(MaximumLikelihood), ErrorRate(4)),
        ],
        [
            Learning("Accuracy", score => 1 - score.Errors),
            Learning("F1", score => score.F1),
            new Chart(
                "Block error rate",
                $"{Blocks:N0} blocks for each point.",
                new("Eb/N0 in dB"),
                new("block error rate", Logarithmic: true),
                errors),
        ]);
    }

    private static Way[] Ways(TrialSettings trials)
    {
        var seed = trials.Seed;
        var start = Autoencoder.Initial(seed);
        var steps = trials.Full ? 2_000_000 : 200_000;

        // Both probes of a step meet the same channel noise.
        Oracle Loss(int batch) => Oracle.From((w, draw) => new Autoencoder(w).Loss(batch, Decibels, draw), seed);
        var working = Loop.From(start, iterates => iterates
            .Perturb(Perturbation.Bernoulli(seed))
            .ProbeBothSides(0.005)
            .Measure(Loss(batch: 64))
            .Estimate()
            .Adam(momentum: 0)
            .Descend(Fading(trials.Full ? 0.0005 : 0.001, steps)));
        var slides = Methods.Spsa(Loss(batch: 16), start, Gain.Power(0.1, 0.3), Gain.Power(0.05, 0.9, offset: 25), seed);
        var backpropagation = Loop.From(start, iterates => iterates
            .Observe(Backpropagate, seed)
            .Adam()
            .Descend(Fading(0.005, ShortTraining)));
        return
        [
            new("SPSA, gains that work", steps, working),
            new("SPSA, the slides' gains", ShortTraining, slides),
            new("backpropagation with Adam", ShortTraining, backpropagation),
        ];
    }

    // A gain that falls in a straight line, to reach zero just after the last step.
    private static Gain Fading(double first, long steps) => Gain.From(n => first * (1 - ((n - 1.0) / steps)));

    private static Vec Backpropagate(Vec weights, Seed draw) =>
        Vec.Create(weights.Length, weights, (gradient, at) => new Autoencoder(at).Loss(batch: 16, Decibels, draw, gradient));

    // At 0 to 7 dB, so that a level is its own index.
    private static Curve ErrorRates(string name, BlockCode code, Seed seed) =>
        Curve.Of(name, [0, 1, 2, 3, 4, 5, 6, 7], level => code.Test(Blocks, level, seed).Errors, Stroke.LineAndPoints);

    private static double Margin(double rate)
    {
        const double RoundingOfRate = 5e-5;
        var standardError = Math.Sqrt(rate * (1 - rate) / Blocks);
        return RoundingOfRate + (Claim.StandardErrors * standardError);
    }

    private sealed record Way(string Name, int Steps, IObservable<Iterate> Run)
    {
        public Iterate[] Train() => TrialSettings.Thin(Run, Steps);
    }
}
