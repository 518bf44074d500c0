namespace Spsa.Rx;

/// <summary>scale / (n + offset)^p for p from 0 to 1, to a few roundings, in about half the time of <c>Math.Pow</c>.</summary>
/// <remarks>
/// Write x = n + offset as 2ᵉ·m·(1 + r), where m has 7 bits after the point. Two tables give scale·(2ᵉ)^−p and m^−p.
/// Then (1 + r)^−p = 1 + c₁r + … + c₇r⁷, where cₖ are the binomial coefficients of −p, because r is below 2⁻⁷.
/// </remarks>
internal sealed class PowerTable(double scale, double p, double offset)
{
    private const int Exponents = 48;
    private const int LeadingBits = 7;
    private const int Mantissas = 1 << LeadingBits;

    // The layout of a double.
    private const int FractionBits = 52;
    private const int ExponentBias = 1023;
    private const int TrailingBits = FractionBits - LeadingBits;

    private readonly double[] ofExponent = [.. Enumerable.Range(0, Exponents).Select(e => scale / Math.Pow(1L << e, p))];

    private readonly double[] ofMantissa =
        [.. Enumerable.Range(0, Mantissas).Select(k => Math.Pow(1 + ((double)k / Mantissas), -p))];

    private readonly double c1 = Binomial(p, 1), c2 = Binomial(p, 2), c3 = Binomial(p, 3), c4 = Binomial(p, 4);
    private readonly double c5 = Binomial(p, 5), c6 = Binomial(p, 6), c7 = Binomial(p, 7);

    public double At(long n)
    {
        var x = n + offset;
        var bits = BitConverter.DoubleToInt64Bits(x);
        var e = (int)(bits >> FractionBits) - ExponentBias;
        if ((uint)e >= ofExponent.Length)
        {
            return scale / Math.Pow(x, p);
        }

        var leading = bits >> TrailingBits;
        var truncated = BitConverter.Int64BitsToDouble(leading << TrailingBits);
        var r = (x - truncated) / truncated;
        var square = r * r;

        // In three groups, which a processor works on at once (Estrin's scheme).
        var low = c1 + (r * c2);
        var middle = square * (c3 + (r * c4));
        var high = square * square * (c5 + (r * c6) + (square * c7));
        var series = 1 + (r * (low + middle + high));
        return ofExponent[e] * ofMantissa[leading & (Mantissas - 1)] * series;
    }

    private static double Binomial(double p, int k) => k == 0 ? 1 : Binomial(p, k - 1) * (1 - k - p) / k;
}
