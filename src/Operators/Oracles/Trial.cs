using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>One request to an oracle, with the numbers that its randomness may depend on.</summary>
/// <param name="X">The point to measure.</param>
/// <param name="Step">The number n of the update that asks, from 1.</param>
/// <param name="Index">The point's place in that update's probe, from 0.</param>
/// <param name="Group">The same for points of one update whose values will be subtracted from each other.</param>
public readonly record struct Trial([property: JsonRequired] Vec X, long Step, int Index, int Group);
