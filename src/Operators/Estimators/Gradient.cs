namespace Spsa.Rx;

/// <summary>An iterate with an estimate of the gradient there. A failed measurement makes it NaN.</summary>
/// <param name="At">The iterate.</param>
/// <param name="Value">The estimate.</param>
public readonly record struct Gradient(Iterate At, Vec Value);
