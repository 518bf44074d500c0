namespace Spsa.Rx.Runner;

/// <summary>A part of a paper that <c>spsa reproduce</c> runs again.</summary>
/// <remarks>Its control is a deliberately wrong method, which must fail every claim that runs an optimiser.</remarks>
internal sealed record Experiment(string Name, string Title, Func<TrialSettings, Findings> Run, string Control)
{
    public static IReadOnlyList<Experiment> All { get; } =
    [
        new("dspg", "DSPG over radius and delivery (Ramaswamy, 2019, figures 1 to 6)", DspgFigures.Run, DspgFigures.Control),
        new("dspg-bias", "DSPG's true bias and variance (Ramaswamy, 2019, section 3.1)", DspgBias.Run, DspgBias.Control),
        new("consensus", "DSPG finds the minimum of a sum (Ramaswamy, 2019, section 6)", ConsensusOfSum.Run, ConsensusOfSum.Control),
        new("divergence", "One-measurement SPSA needs active exploration (Lauand and Meyn, figure 1)", ActiveExploration.Run, ActiveExploration.Control),
        new("zig-zag", "Zig-zag against independent exploration (Lauand and Meyn, figure 2)", ZigZagVariance.Run, ZigZagVariance.Control),
        new("walrand", "Agents that never communicate (Walrand, 2021)", DistributedKieferWolfowitzRates.Run, DistributedKieferWolfowitzRates.Control),
        new("three-functions", "SPSA against gradient and subgradient descent (Ravuru, 2022)", ThreeFunctions.Run, ThreeFunctions.Control),
        new("autoencoder", "A 16-message autoencoder (Ravuru, 2022)", AutoencoderTraining.Run, AutoencoderTraining.Control),
        new("averaging", "Averaging under different step sizes (the chapter, figure 15.2)", AveragingSteps.Run, AveragingSteps.Control),
        new("ode", "Tracking the mean ODE, and the other recursions (the chapter)", OdeTracking.Run, OdeTracking.Control),
    ];
}

internal sealed record Findings(IReadOnlyList<Verdict> Verdicts, IReadOnlyList<Figure> Figures);

/// <summary>The seed and size of a reproduction, and whether it runs the wrong methods of the controls.</summary>
internal sealed record TrialSettings(Seed Seed, bool Full, bool Control = false)
{
    /// <summary>How many runs to make. A control may have fewer, never shorter ones, so that it fails only for being wrong.</summary>
    public int Runs(int full, int reduced, int control) => Full ? full : Control ? control : reduced;

    /// <summary>This gain. In a control, it stops falling after 20 steps.</summary>
    public Gain Falling(Gain gain) => Control ? gain.Until(20, gain[20]) : gain;

    /// <summary>Independent runs on all cores, in order. Run k always gets the same seed, so that settings compare fairly.</summary>
    public T[] Repeat<T>(int count, Func<Seed, T> run) => Each([.. Enumerable.Range(0, count)], k => run(Seed.For(k)));

    public static TResult[] Each<T, TResult>(T[] items, Func<T, TResult> run)
    {
        var results = new TResult[items.Length];
        Parallel.For(0, items.Length, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, i => results[i] = run(items[i]));
        return results;
    }

    /// <summary>A run's iterates at about ten steps in each decade, up to and including the last.</summary>
    public static Iterate[] Thin(IObservable<Iterate> run, long last)
    {
        var next = 1L;
        return run.TakeUntil(at => at.Step >= last).Where(at => at.Step >= Math.Min(next, last))
            .Do(at => next = Enumerable.Range(0, 200).Select(k => (long)Math.Round(Math.Pow(10, k / 10.0))).First(step => step > at.Step))
            .ToArray().Wait();
    }

    /// <summary>The root mean square over thinned runs of some error, against the step.</summary>
    public static Curve Rms(string name, Iterate[][] runs, Func<Vec, double> error) => new(
        name,
        Array.ConvertAll(runs[0], at => (double)at.Step),
        [.. runs[0].Select((_, k) => Math.Sqrt(runs.Average(run => Math.Pow(error(run[k].X), 2))))]);
}
