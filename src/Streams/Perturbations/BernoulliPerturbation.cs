using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spsa.Rx;

internal sealed class BernoulliPerturbation(Seed seed) : Perturbation
{
    private static readonly Vector256<double>[] SignsOfFourBits =
        [.. Enumerable.Range(0, 16).Select(bits => Vector256.Create(Vec.Generate(4, i => Sign((ulong)bits >> i)).AsSpan()))];

    public override double Variance => 1;

    public override double Bound => 1;

    // Coordinate i is −1 when bit i mod 64 of the step's word i / 64 is set.
    protected internal override void Fill(long n, Span<double> direction)
    {
        var (step, bits) = (seed.For(n), 0UL);
        var fours = MemoryMarshal.Cast<double, Vector256<double>>(direction);
        for (var k = 0; k < fours.Length; k++, bits >>= 4)
        {
            bits = k % 16 == 0 ? step.Bits(k / 16) : bits;
            fours[k] = SignsOfFourBits[bits & 15];
        }

        for (var i = 4 * fours.Length; i < direction.Length; i++, bits >>= 1)
        {
            bits = i % 64 == 0 ? step.Bits(i / 64) : bits;
            direction[i] = Sign(bits);
        }
    }

    private static double Sign(ulong bits) => 1 - (2 * (int)(bits & 1));
}
