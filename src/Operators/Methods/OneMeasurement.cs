namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>One-measurement SPSA: x ← x − a(n)·ξ·y(x + εξ)/ε (Lauand and Meyn, 1a).</summary>
    /// <remarks>
    /// This is the paper's recursion, whose mean step is a(n)·Var(ξ)·∇f, so it undoes the division in <c>Estimate</c>.
    /// Use <see cref="Radius.Active"/>: with a radius that ignores x, it can diverge even on x².
    /// </remarks>
    public static IObservable<Iterate> OneMeasurement(
        Oracle oracle, Vec start, Radius radius, Gain gain, Perturbation source) =>
        Loop.From(start, iterates => iterates
            .Perturb(source)
            .MeasureOnce(oracle, radius, gain)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .Descend(gain.IsAuto ? gain : source.Variance * gain));

    /// <summary><see cref="OneMeasurement"/> with zig-zag exploration over uniform directions (Lauand and Meyn, §3).</summary>
    /// <example><c>Methods.ZigZag(f, [5.0], Radius.Active(0.1), Gain.Power(1, 0.6).Capped(0.05), seed: 1)</c></example>
    public static IObservable<Iterate> ZigZag(Oracle oracle, Vec start, Radius radius, Gain gain, Seed seed) =>
        OneMeasurement(oracle, start, radius, gain, Perturbation.Uniform(seed).ZigZag());
}
