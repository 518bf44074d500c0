using System.Runtime.CompilerServices;

namespace Spsa.Rx;

// F# cannot pass a list of arguments as a span. The low priority keeps each C# call with the overload that takes one.
public readonly partial struct Vec
{
    /// <summary>A vector with a copy of these values. In F#, <c>Vec.Of(1.0, 2.0)</c>.</summary>
    [OverloadResolutionPriority(-1)]
    public static Vec Of(params double[] values) => Of(new ReadOnlySpan<double>(Require.NotNull(values)));

    /// <summary>A vector of a sequence's values. In F#, <c>Vec.Of [ 1.0; 2.0 ]</c>.</summary>
    [OverloadResolutionPriority(-1)]
    public static Vec Of(IEnumerable<double> values) => [.. Require.NotNull(values)];

    /// <summary>The vectors laid end to end. In F#, <c>Vec.Concat(x, y)</c>.</summary>
    [OverloadResolutionPriority(-1)]
    public static Vec Concat(params Vec[] parts) => Concat(new ReadOnlySpan<Vec>(Require.NotNull(parts)));
}
