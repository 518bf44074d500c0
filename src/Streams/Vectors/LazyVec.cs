using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>A vector that is either written out, or still a <see cref="SignVector"/>.</summary>
/// <remarks>It is as small as a <see cref="Vec"/>.</remarks>
internal readonly struct LazyVec : IEquatable<LazyVec>
{
    private readonly object? storage;

    // As a Vec's, and negative for signs.
    private readonly long window;

    public LazyVec(Vec written) => (storage, window) = (written.Items, written.Window);

    public LazyVec(SignVector signs, int length) => (storage, window) = (signs, long.MinValue | (uint)length);

    public int Length => (int)window;

    /// <summary>The signs, if that is what it is.</summary>
    public SignVector? Signs => window < 0 ? Unsafe.As<SignVector>(storage) : null;

    public Vec Value => window < 0 ? Signs!.Value : new(Unsafe.As<double[]>(storage), window);

    public bool IsFinite => window < 0 ? double.IsFinite(Signs!.Size) : Value.IsFinite;

    public bool Equals(LazyVec other) => Value == other.Value;

    public override bool Equals(object? obj) => obj is LazyVec other && Equals(other);

    public override int GetHashCode() => Value.GetHashCode();
}
