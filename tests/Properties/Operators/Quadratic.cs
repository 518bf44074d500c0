namespace Spsa.Rx.Tests;

/// <summary>f(x) = level + Σ bᵢxᵢ + Σ hᵢⱼxᵢxⱼ at a point, in small whole numbers so that arithmetic is exact.</summary>
public sealed record Quadratic(Vec At, Vec B, Vec H, double Level)
{
    public int Dimension => At.Length;

    public Vec Gradient => Vec.Generate(Dimension, i => B[i] + Enumerable.Range(0, Dimension).Sum(j => (H[(i * Dimension) + j] + H[(j * Dimension) + i]) * At[j]));

    public static Arbitrary<Quadratic> Arbitrary() => Arb.From(
        from d in Gen.Choose(1, 6)
        from numbers in Gen.Choose(-9, 9).ArrayOf((d * (d + 2)) + 1)
        select Of(d, [.. numbers.Select(number => (double)number)]),
        quadratic => quadratic.Simpler());

    public double Value(Vec x) => Level + B.Dot(x) + Enumerable.Range(0, Dimension).Sum(i => x[i] * H.Slice(i * Dimension, Dimension).Dot(x));

    private static Quadratic Of(int d, Vec numbers) => new(numbers[..d], numbers[d..(2 * d)], numbers[(2 * d)..^1], numbers[^1]);

    private IEnumerable<Quadratic> Simpler()
    {
        var (d, numbers) = (Dimension, Vec.Concat(At, B, H, [Level]));
        if (d > 1)
        {
            yield return new(At[..^1], B[..^1], Vec.Generate((d - 1) * (d - 1), k => H[(k / (d - 1) * d) + (k % (d - 1))]), Level);
        }

        foreach (var k in Enumerable.Range(0, numbers.Length).Where(k => numbers[k] != 0))
        {
            yield return Of(d, Vec.Generate(numbers.Length, i => i == k ? Math.Truncate(numbers[i] / 2) + 0.0 : numbers[i]));
        }
    }
}
