using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>Tells whether a stretch of code left a task, a timer or a thread behind that has yet to end.</summary>
/// <remarks>Each holds the execution context in which it began, and so keeps alive an object that was put there.</remarks>
internal sealed class ContextMark
{
    private static readonly AsyncLocal<object?> Current = new();

    private readonly WeakReference marker;

    private ContextMark(object marker) => this.marker = new(marker);

    /// <summary>Begins the stretch. It is not inlined, lest the caller's frame keep the marker alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static ContextMark Set() => new(Current.Value = new());

    /// <summary>Ends the stretch, on the same thread.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Clear()
    {
        if (Current.Value == marker.Target)
        {
            Current.Value = null;
        }
    }

    /// <summary>Whether any such work remains. It costs a full collection.</summary>
    public bool IsHeld()
    {
        GC.Collect();
        return marker.IsAlive;
    }
}
