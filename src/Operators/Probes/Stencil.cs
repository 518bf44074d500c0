namespace Spsa.Rx;

/// <summary>Which points a probe measures along each direction ξ, at radius c.</summary>
public enum Stencil
{
    /// <summary>x + cξ and then x − cξ, for each direction in turn.</summary>
    BothSides,

    /// <summary>x + cξ for each direction, and x itself last.</summary>
    OneSide,

    /// <summary>Only x + cξ, for each direction.</summary>
    Once,

    /// <summary>As <see cref="BothSides"/>, and x itself last, which also gives the curvature along each direction.</summary>
    BothSidesAndCentre,
}
