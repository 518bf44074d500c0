using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spsa.Rx;

internal sealed class BernoulliPerturbation(Seed seed) : Perturbation
{
    public override double Variance => 1;

    public override double Bound => 1;

    internal override SignVector Signs(long n, int dimension)
    {
        var (step, words) = (seed.For(n), new ulong[(dimension + 63) / 64]);
        for (var k = 0; k < words.Length; k++)
        {
            words[k] = step.Bits(k);
        }

        return new(words, dimension, 1);
    }

    // Coordinate i is −1 when bit i mod 64 of the step's word i / 64 is set.
    protected internal override void Fill(long n, Span<double> direction)
    {
        var (step, bits) = (seed.For(n), 0UL);
        ref double signs = ref MemoryMarshal.GetArrayDataReference(SignVector.Patterns), into = ref MemoryMarshal.GetReference(direction);
        nuint i = 0, length = (uint)direction.Length;
        for (; i + 4 <= length; i += 4, bits >>= 4)
        {
            bits = i % 64 == 0 ? step.Bits((long)(i / 64)) : bits;
            Vector256.LoadUnsafe(ref signs, 4 * (nuint)(bits & 15)).StoreUnsafe(ref into, i);
        }

        for (; i < length; i++, bits >>= 1)
        {
            bits = i % 64 == 0 ? step.Bits((long)(i / 64)) : bits;
            direction[(int)i] = SignVector.Patterns[4 * (bits & 1)];
        }
    }
}
