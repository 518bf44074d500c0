using System.Numerics;

namespace Spsa.Rx.Runner;

/// <summary>Hamming(7,4), decoded to the nearest codeword.</summary>
/// <remarks>Hard decisions use the signs alone. Using the symbols themselves is maximum likelihood.</remarks>
internal sealed class HammingCode : BlockCode
{
    private static readonly uint[] Checks = [0b0001, 0b0010, 0b0100, 0b1000, 0b1011, 0b1101, 0b1110];

    private readonly bool hard;

    public HammingCode(bool hard)
    {
        this.hard = hard;
        for (var k = 0; k < Messages * Symbols; k++)
        {
            var (message, i) = Math.DivRem(k, Symbols);
            var parity = BitOperations.PopCount((uint)message & Checks[i]) % 2;
            Codeword(message)[i] = 1 - (2 * parity);
        }
    }

    public override int Decode(ReadOnlySpan<double> received)
    {
        var best = (Match: double.MinValue, Message: 0);
        for (var message = 0; message < Messages; message++)
        {
            var match = 0.0;
            for (var i = 0; i < Symbols; i++)
            {
                match += Codeword(message)[i] * (hard ? Math.CopySign(1, received[i]) : received[i]);
            }

            best = match > best.Match ? (match, message) : best;
        }

        return best.Message;
    }
}
