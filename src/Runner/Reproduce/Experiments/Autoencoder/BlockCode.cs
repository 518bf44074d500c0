using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Runner;

/// <summary>Sends one of 16 messages as 7 real symbols of unit power over a Gaussian channel.</summary>
internal abstract class BlockCode
{
    protected const int Messages = 16;
    protected const int Symbols = 7;

    private const int Bits = 4;

    private readonly double[] codewords = new double[Messages * Symbols];

    /// <summary>The noise's standard deviation at this Eb/N0: √(N0/2), where a bit's energy Eb is 7/4.</summary>
    public static double NoiseAt(double decibels)
    {
        var ebOverN0 = Math.Pow(10, decibels / 10);
        return Math.Sqrt(Symbols / (2 * Bits * ebOverN0));
    }

    public abstract int Decode(ReadOnlySpan<double> received);

    /// <summary>The block error rate, and the mean over the messages of F1.</summary>
    public (double Errors, double F1) Test(int blocks, double decibels, Seed seed)
    {
        var right = new double[Messages];
        var guessed = new double[Messages];
        var sd = NoiseAt(decibels);
        Span<double> received = stackalloc double[Symbols];
        for (var k = 0; k < blocks; k++)
        {
            Transmit(k % Messages, sd, seed.For(k), received);
            var guess = Decode(received);
            guessed[guess]++;
            right[guess] += guess == k % Messages ? 1 : 0;
        }

        var timesSent = (double)blocks / Messages;
        var f1 = right.Zip(guessed, (hits, timesGuessed) => 2 * hits / (timesGuessed + timesSent));
        return (1 - (right.Sum() / blocks), f1.Average());
    }

    protected Span<double> Codeword(int message) => codewords.AsSpan(message * Symbols, Symbols);

    protected void Transmit(int message, double sd, Seed seed, Span<double> received)
    {
        var word = Codeword(message);
        for (var i = 0; i < Symbols; i++)
        {
            received[i] = word[i] + Normal.InvCDF(0, sd, seed.Uniform(i));
        }
    }
}
