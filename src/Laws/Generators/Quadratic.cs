namespace Spsa.Rx.Laws;

/// <summary>f(x) = level + Σ bᵢxᵢ + Σ hᵢⱼxᵢxⱼ, with a point at which to look at it.</summary>
/// <param name="At">The point.</param>
/// <param name="B">The linear coefficients.</param>
/// <param name="H">The quadratic coefficients, row after row.</param>
/// <param name="Level">The constant.</param>
public sealed record Quadratic(Vec At, Vec B, Vec H, double Level)
{
    /// <summary>The exact gradient at the point: ∂ᵢf = bᵢ + Σⱼ(hᵢⱼ + hⱼᵢ)xⱼ.</summary>
    public Vec Gradient =>
        Vec.Generate(At.Length, i => B[i] + Enumerable.Range(0, At.Length).Sum(j => (Entry(i, j) + Entry(j, i)) * At[j]));

    /// <summary>f(x).</summary>
    public double Value(Vec x)
    {
        var d = At.Length;
        var linear = B.Dot(x);
        var quadratic = Enumerable.Range(0, d).Sum(i => x[i] * H.Slice(i * d, d).Dot(x));
        return Level + linear + quadratic;
    }

    private double Entry(int row, int column) => H[(row * At.Length) + column];
}

/// <summary>The gain scale / (n + offset)^exponent, in a form that can be printed and shrunk.</summary>
/// <param name="Scale">The scale.</param>
/// <param name="Exponent">The exponent.</param>
/// <param name="Offset">The offset.</param>
public sealed record PowerLaw(double Scale, double Exponent, double Offset)
{
    /// <summary>The gain itself.</summary>
    public Gain ToGain() => Gain.Power(Scale, Exponent, Offset);
}

/// <summary>Messages in the order in which they arrive: some late, some twice, some never.</summary>
/// <param name="Arrivals">The messages. Each one's value is the tick at which it was sent.</param>
public sealed record DeliveryTrace(IReadOnlyList<Message<long>> Arrivals)
{
    /// <inheritdoc/>
    public override string ToString()
    {
        var arrivals = Arrivals.Select(message => $"from {message.From} sent at {message.Sent}");
        return $"arrivals [{string.Join(", ", arrivals)}]";
    }
}
