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

    /// <summary>For each requirement, how far each point's output lay beyond its limit. Null outside a search.</summary>
    internal Vec[]? Excesses { get; init; }

    /// <summary>What the measuring stage found of the curvature, for an automatic gain.</summary>
    internal Curvature? Curvature { get; init; }

    /// <summary>The measured slope along direction number <paramref name="index"/>, from 0.</summary>
    public double Slope(int index) => Slope(Values, index, Probe.Stencil, Probe.Direction.Count, Probe.Radius);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Slope(Vec values, int index, Stencil stencil, int directions, double radius) => stencil switch
    {
        Stencil.BothSides or Stencil.BothSidesAndCentre => (values[2 * index] - values[(2 * index) + 1]) / (2 * radius),
        Stencil.OneSide => (values[index] - values[directions]) / radius,
        _ => values[index] / radius,
    };
}
