using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spsa.Rx;

internal sealed class BernoulliPerturbation(Seed seed) : Perturbation
{
    // For each pattern of four bits, its four signs.
    private static readonly double[] Signs = [.. Enumerable.Range(0, 64).Select(k => 1.0 - (2 * ((k >> 2 >> (k & 3)) & 1)))];

    public override double Variance => 1;

    public override double Bound => 1;

    // Coordinate i is −1 when bit i mod 64 of the step's word i / 64 is set.
    protected internal override void Fill(long n, Span<double> direction)
    {
        var (step, bits) = (seed.For(n), 0UL);
        ref double signs = ref MemoryMarshal.GetArrayDataReference(Signs), into = ref MemoryMarshal.GetReference(direction);
        nuint i = 0, length = (uint)direction.Length;
        for (; i + 4 <= length; i += 4, bits >>= 4)
        {
            bits = i % 64 == 0 ? step.Bits((long)(i / 64)) : bits;
            Vector256.LoadUnsafe(ref signs, 4 * (nuint)(bits & 15)).StoreUnsafe(ref into, i);
        }

        for (; i < length; i++, bits >>= 1)
        {
            bits = i % 64 == 0 ? step.Bits((long)(i / 64)) : bits;
            direction[(int)i] = Signs[4 * (bits & 1)];
        }
    }
}
