using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>A probe with what was measured.</summary>
/// <param name="Probe">The points.</param>
/// <param name="Values">One value for each point, in their order. NaN marks a failure.</param>
public readonly record struct Measurement(Probe Probe, Vec Values)
{
    /// <summary>The iterate that was probed.</summary>
    public Iterate At => Probe.At;

    /// <summary>Whether the values come from duels, so that each carries a whole duel's noise.</summary>
    internal bool ByDuels { get; init; }

    /// <summary>Whether the points were projected on constraints, in weights that change from probe to probe.</summary>
    internal bool Projected { get; init; }

    /// <summary>About the trace of the Hessian, if <c>MeasureAdaptively</c> has measured it, and otherwise 0.</summary>
    internal double Curvature { get; init; }

    /// <summary>The measured slope along direction number <paramref name="index"/>, from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slope(int index) => Probe.Stencil switch
    {
        Stencil.BothSides or Stencil.BothSidesAndCentre => (Values[2 * index] - Values[(2 * index) + 1]) / (2 * Probe.Radius),
        Stencil.OneSide => (Values[index] - Values[Probe.Direction.Count]) / Probe.Radius,
        _ => Values[index] / Probe.Radius,
    };
}
