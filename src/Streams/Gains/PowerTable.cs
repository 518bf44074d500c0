namespace Spsa.Rx;

/// <summary>scale / (n + offset)^p for p from 0 to 1, to within a few roundings, in about half the time of <c>Math.Pow</c>.</summary>
/// <remarks>With x = 2ᵉ·m·(1 + r), where m has 7 bits after the point, two tables give the powers of 2ᵉ and m, and a series the rest.</remarks>
internal sealed class PowerTable
{
    private const int Bits = 7;
    private const int Fraction = 52;

    private readonly double[] ofExponent;
    private readonly double[] ofLeadingBits;
    private readonly double scale, p, offset;
    private readonly double c1, c2, c3, c4, c5, c6, c7;

    public PowerTable(double scale, double p, double offset)
    {
        (this.scale, this.p, this.offset) = (scale, p, offset);
        ofExponent = [.. Enumerable.Range(0, 48).Select(e => scale / Math.Pow(1L << e, p))];
        ofLeadingBits = [.. Enumerable.Range(0, 1 << Bits).Select(k => Math.Pow(1 + ((double)k / (1 << Bits)), -p))];
        double Binomial(int k) => k == 0 ? 1 : Binomial(k - 1) * (1 - k - p) / k;
        (c1, c2, c3, c4, c5, c6, c7) = (Binomial(1), Binomial(2), Binomial(3), Binomial(4), Binomial(5), Binomial(6), Binomial(7));
    }

    public double At(long n)
    {
        var x = n + offset;
        var bits = BitConverter.DoubleToInt64Bits(x);
        var (e, leading) = ((int)(bits >> Fraction) - 1023, bits >> (Fraction - Bits));
        if ((uint)e >= ofExponent.Length)
        {
            return scale / Math.Pow(x, p);
        }

        var near = BitConverter.Int64BitsToDouble(leading << (Fraction - Bits));
        var r = (x - near) / near;
        var rr = r * r;
        var rest = r * (c1 + (r * c2) + (rr * (c3 + (r * c4))) + (rr * rr * (c5 + (r * c6) + (rr * c7))));
        return ofExponent[e] * ofLeadingBits[leading & ((1 << Bits) - 1)] * (1 + rest);
    }
}
