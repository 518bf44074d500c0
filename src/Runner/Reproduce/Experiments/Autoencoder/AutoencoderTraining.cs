namespace Spsa.Rx.Runner;

/// <summary>Trains the slides' autoencoder at Eb/N0 = 4 dB in three ways, and tests it on noise that training never saw.</summary>
internal static class AutoencoderTraining
{
    public const string Control = "the slides' gains take the place of each way that works, and backpropagation takes theirs";

    private const double Decibels = 4;
    private const int Blocks = 320_000;

    // Hamming's exact error rate from signs alone, which even the short training must beat.
    private const double HardDecisions = 0.0367;

    public static Findings Run(TrialSettings trials)
    {
        var (seed, start, steps) = (trials.Seed, Autoencoder.Initial(trials.Seed), trials.Full ? 2_000_000 : 200_000);
        static Gain Fading(double first, long steps) => Gain.From(n => first * (1 - ((n - 1.0) / steps)));

        // Both probes of a step meet the same channel noise.
        Oracle Loss(int batch) => Oracle.From((w, draw) => new Autoencoder(w).Loss(batch, Decibels, draw), seed);
        static Vec Backpropagate(Vec w, Seed draw) => Vec.Create(w.Length, w, (gradient, at) => new Autoencoder(at).Loss(16, Decibels, draw, gradient));
        (string Name, int Steps, IObservable<Iterate> Run)[] ways =
        [
            ("SPSA, gains that work", steps, Loop.From(start, iterates => iterates
                .Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(0.005).Measure(Loss(64)).Estimate().Adam(momentum: 0).Descend(Fading(trials.Full ? 0.0005 : 0.001, steps)))),
            ("SPSA, the slides' gains", 100_000, Methods.Spsa(Loss(16), start, Gain.Power(0.1, 0.3), Gain.Power(0.05, 0.9, offset: 25), seed)),
            ("backpropagation with Adam", 100_000, Loop.From(start, iterates => iterates.Observe(Backpropagate, seed).Adam().Descend(Fading(0.005, 100_000)))),
        ];
        int[] chosen = trials.Control ? [1, 2, 1] : [0, 1, 2];
        var paths = TrialSettings.Each([.. chosen.Distinct()], k => (Way: k, Path: TrialSettings.Thin(ways[k].Run, ways[k].Steps))).ToDictionary();
        var trained = Array.ConvertAll(chosen, k => paths[k]);

        (string Name, BlockCode Code)[] codes =
        [
            .. ways.Select((way, k) => (way.Name, new Autoencoder(trained[k][^1].X))),
            ("Hamming(7,4), hard decisions", new HammingCode(hard: true)),
            ("Hamming(7,4), maximum likelihood", new HammingCode(hard: false)),
        ];
        var test = seed.For("test");
        var errors = TrialSettings.Each(codes, code => Curve.Of(code.Name, [0, 1, 2, 3, 4, 5, 6, 7], level => code.Code.Test(Blocks, level, test).Errors, Stroke.LineAndPoints));
        var scores = TrialSettings.Each(trained, run => Array.ConvertAll(run, at => new Autoencoder(at.X).Test(8000, Decibels, test)));
        Chart Learning(string title, Func<(double Errors, double F1), double> score) => new(
            $"{title} while training", "On 8,000 blocks at 4 dB.", new("step", true), new(title),
            [.. ways.Select((way, k) => new Curve(way.Name, Array.ConvertAll(trained[k], at => (double)at.Step), [.. scores[k].Select(score)]))]);

        static double Margin(double rate) => 5e-5 + (Claim.StandardErrors * Math.Sqrt(rate * (1 - rate) / Blocks));
        return new(
        [
            new Claim("The block error rate at 4 dB, by SPSA with gains that work", "SPSA can train the network")
                .AtMost(trials.Full ? 0.025 : HardDecisions, errors[0].Y[4]),
            new Claim("The same with the slides' gains", "these gains train it; they sum to about 1, and it does not learn", true).AtLeast(0.5, errors[1].Y[4]),
            new Claim("The same by backpropagation", "it learns").AtMost(0.025, errors[2].Y[4]),
            new Claim("Hamming(7,4) with hard decisions", "not compared") { Arithmetic = true }.Near(HardDecisions, Margin(HardDecisions), errors[3].Y[4]),
            new Claim("Hamming(7,4) with maximum likelihood", "not compared") { Arithmetic = true }.Near(0.0119, Margin(0.0119), errors[4].Y[4]),
        ],
        [
            Learning("Accuracy", score => 1 - score.Errors),
            Learning("F1", score => score.F1),
            new Chart("Block error rate", $"{Blocks:N0} blocks for each point.", new("Eb/N0 in dB"), new("block error rate", true), errors),
        ]);
    }
}
