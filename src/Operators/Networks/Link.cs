namespace Spsa.Rx;

/// <summary>A one-way link between agents, which are numbered from 0.</summary>
/// <param name="From">The sender.</param>
/// <param name="To">The listener.</param>
public readonly record struct Link(int From, int To);
