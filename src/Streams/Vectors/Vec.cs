using System.Buffers;
using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>An immutable vector of doubles. Write one as <c>[1.0, 2.0]</c>; arrays are copied in and out.</summary>
[CollectionBuilder(typeof(Vec), nameof(Of))]
[JsonConverter(typeof(VecJsonConverter))]
public readonly partial struct Vec : IReadOnlyList<double>, IEquatable<Vec>, IFormattable
{
    // A window on storage that is written once, before the vector is handed out. So slices cost nothing.
    private readonly double[]? items;

    // The offset and the length share a word, so that a vector is passed in two registers and never pieced together in memory.
    private readonly long window;

    private Vec(double[]? items, int offset, int length)
        : this(items, ((long)offset << 32) | (uint)length)
    {
    }

    /// <summary>The vector whose <see cref="Items"/> and <see cref="Window"/> these are.</summary>
    internal Vec(double[]? items, long window) => (this.items, this.window) = (items, window);

    /// <summary>The number of coordinates.</summary>
    public int Length => (int)window;

    internal double[]? Items => items;

    internal long Window => window;

    private int Offset => (int)(window >> 32);

    int IReadOnlyCollection<double>.Count => Length;

    /// <summary>The coordinate at <paramref name="index"/>, from 0.</summary>
    public double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => AsSpan()[index];
    }

    /// <summary>A vector with a copy of these values.</summary>
    public static Vec Of(params ReadOnlySpan<double> values)
    {
        var vec = Allocate(values.Length, out var into);
        values.CopyTo(into);
        return vec;
    }

    /// <summary>A vector with the same value in every coordinate.</summary>
    public static Vec Repeat(double value, int length)
    {
        var vec = Allocate((int)Require.AtLeast(length, 0), out var into);
        into.Fill(value);
        return vec;
    }

    /// <summary>A vector whose coordinate i is <paramref name="coordinate"/>(i).</summary>
    public static Vec Generate(int length, Func<int, double> coordinate)
    {
        Require.NotNull(coordinate);
        var vec = Allocate((int)Require.AtLeast(length, 0), out var into);
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = coordinate(i);
        }

        return vec;
    }

    /// <summary>A vector that <paramref name="fill"/> writes in place, over zeros, without a second copy.</summary>
    public static Vec Create<TState>(int length, TState state, SpanAction<double, TState> fill)
        where TState : allows ref struct
    {
        Require.NotNull(fill);
        var vec = Allocate((int)Require.AtLeast(length, 0), out var into);
        into.Clear();
        fill(into, state);
        return vec;
    }

    /// <summary>The vectors laid end to end.</summary>
    public static Vec Concat(params ReadOnlySpan<Vec> parts)
    {
        var length = 0;
        foreach (var part in parts)
        {
            length = checked(length + part.Length);
        }

        var vec = Allocate(length, out var into);
        foreach (var part in parts)
        {
            part.WriteTo(ref into);
        }

        return vec;
    }

    /// <summary>Copies it to the front of a span, and leaves the span as what remains.</summary>
    internal void WriteTo(ref Span<double> into)
    {
        // An agent often owns one variable, which is not worth a call.
        if (Length == 1)
        {
            into[0] = this[0];
        }
        else
        {
            AsSpan().CopyTo(into);
        }

        into = into[Length..];
    }

    /// <summary>A copy of a MathNet vector.</summary>
    public static Vec FromMathNet(Vector<double> vector) => Of(Require.NotNull(vector).ToArray());

    /// <summary>A copy of an array, which the caller may go on changing.</summary>
    public static implicit operator Vec(double[] values) => Of(Require.NotNull(values));

    /// <summary>Whether the coordinates are the same. NaN equals NaN.</summary>
    public static bool operator ==(Vec left, Vec right) => left.Equals(right);

    /// <summary>Whether any coordinate differs.</summary>
    public static bool operator !=(Vec left, Vec right) => !left.Equals(right);

    /// <summary>The coordinates, without a copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> AsSpan() => items is null ? [] : MemoryMarshal.CreateReadOnlySpan(ref At(items, Offset), Length);

    /// <summary>Part of the vector, without a copy. Ranges such as <c>x[1..3]</c> call this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec Slice(int start, int length)
    {
        // A negative number is huge when unsigned, so one comparison checks all.
        var end = (ulong)(uint)start + (uint)length;
        return end <= (uint)Length ? new(items, Offset + start, length) : throw Outside(start, length, Length);
    }

    /// <summary>A copy as an array.</summary>
    public double[] ToArray() => AsSpan().ToArray();

    /// <summary>A copy as a MathNet vector.</summary>
    public Vector<double> ToMathNet() => Vector<double>.Build.Dense(ToArray());

    /// <summary>Lets <c>foreach</c> walk the coordinates.</summary>
    public ArraySegment<double>.Enumerator GetEnumerator() =>
        new ArraySegment<double>(items ?? [], Offset, Length).GetEnumerator();

    IEnumerator<double> IEnumerable<double>.GetEnumerator() => GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(Vec other) => AsSpan().SequenceEqual(other.AsSpan());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Vec other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => this.Aggregate(Length, HashCode.Combine);

    /// <summary>The coordinates in brackets, the same in every locale.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>The same with each coordinate in a format, as in <c>$"{x:F3}"</c>.</summary>
    /// <remarks>The locale is ignored, since commas part the coordinates.</remarks>
    public string ToString(string? format, IFormatProvider? formatProvider) =>
        $"[{string.Join(", ", this.Select(v => v.ToString(format, CultureInfo.InvariantCulture)))}]";

    /// <summary>A new vector, all of which the caller must write before anybody else sees it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vec Allocate(int length, out Span<double> into) =>
        Over(GC.AllocateUninitializedArray<double>(length), 0, length, out into);

    /// <summary>The same over unused space, which the caller has checked to lie within the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vec Over(double[] items, int offset, int length, out Span<double> into)
    {
        into = MemoryMarshal.CreateSpan(ref At(items, offset), length);
        return new(items, offset, length);
    }

    // A window is checked against its array once, when it is made.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double At(double[] items, int offset) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(items), (uint)offset);

    private static ArgumentOutOfRangeException Outside(int start, int length, int whole) =>
        new(nameof(start), $"{length} coordinates from number {start} do not lie within a vector of {whole}.");
}
