namespace Spsa.Rx.Runner;

/// <summary>A part of a paper that <c>spsa reproduce</c> runs again.</summary>
/// <remarks>Its control is a deliberately wrong method, which must fail every claim that runs an optimiser.</remarks>
internal sealed record Experiment(string Name, string Title, Func<TrialSettings, Findings> Run, string Control)
{
    public static IReadOnlyList<Experiment> All { get; } =
    [
        new("dspg", "DSPG over radius and delivery (Ramaswamy, 2019, figures 1 to 6)",
            DspgFigures.Run, DspgFigures.Control),
        new("dspg-bias", "DSPG's true bias and variance (Ramaswamy, 2019, section 3.1)",
            DspgBias.Run, DspgBias.Control),
        new("consensus", "DSPG finds the minimum of a sum (Ramaswamy, 2019, section 6)",
            ConsensusOfSum.Run, ConsensusOfSum.Control),
        new("divergence", "One-measurement SPSA needs active exploration (Lauand and Meyn, figure 1)",
            ActiveExploration.Run, ActiveExploration.Control),
        new("zig-zag", "Zig-zag against independent exploration (Lauand and Meyn, figure 2)",
            ZigZagVariance.Run, ZigZagVariance.Control),
        new("walrand", "Agents that never communicate (Walrand, 2021)",
            DistributedKieferWolfowitzRates.Run, DistributedKieferWolfowitzRates.Control),
        new("three-functions", "SPSA against gradient and subgradient descent (Ravuru, 2022)",
            ThreeFunctions.Run, ThreeFunctions.Control),
        new("autoencoder", "A 16-message autoencoder (Ravuru, 2022)",
            AutoencoderTraining.Run, AutoencoderTraining.Control),
        new("averaging", "Averaging under different step sizes (the chapter, figure 15.2)",
            AveragingSteps.Run, AveragingSteps.Control),
        new("ode", "Tracking the mean ODE, and the other recursions (the chapter)",
            OdeTracking.Run, OdeTracking.Control),
    ];
}

internal sealed record Findings(IReadOnlyList<Verdict> Verdicts, IReadOnlyList<Figure> Figures);
