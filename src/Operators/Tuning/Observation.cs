namespace Spsa.Rx;

/// <summary>What one evaluation measured. It has failed unless every number is finite.</summary>
/// <param name="Value">The value to optimise.</param>
/// <param name="Outputs">One number for each of the options' <see cref="OptimizeOptions.Requirements"/>, in their order.</param>
public readonly record struct Observation(double Value, Vec Outputs = default);
