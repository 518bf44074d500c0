using System.Numerics;

namespace Spsa.Rx.Runner;

/// <summary>A dense layer's place in the weights: a row of weights for each input, then the biases.</summary>
internal readonly record struct Layer(int Start, int Inputs, int Outputs, bool Rectified)
{
    public int Biases => Start + (Inputs * Outputs);

    public int End => Biases + Outputs;

    public void Forward(ReadOnlySpan<double> weights, ReadOnlySpan<double> input, Span<double> output)
    {
        var lanes = Vector<double>.Count;
        var j = 0;
        for (; j + (2 * lanes) <= Outputs; j += 2 * lanes)
        {
            var low = new Vector<double>(weights[(Biases + j)..]);
            var high = new Vector<double>(weights[(Biases + j + lanes)..]);
            for (var i = 0; i < input.Length; i++)
            {
                var row = weights.Slice(Start + (i * Outputs) + j, 2 * lanes);
                low += input[i] * new Vector<double>(row);
                high += input[i] * new Vector<double>(row[lanes..]);
            }

            (Rectified ? Vector.MaxNative(low, default) : low).CopyTo(output[j..]);
            (Rectified ? Vector.MaxNative(high, default) : high).CopyTo(output[(j + lanes)..]);
        }

        for (; j < Outputs; j++)
        {
            var sum = weights[Biases + j];
            for (var i = 0; i < input.Length; i++)
            {
                sum += input[i] * weights[Start + (i * Outputs) + j];
            }

            output[j] = Rectified ? Math.Max(sum, 0) : sum;
        }
    }

    /// <summary>Adds to the weights' gradient, and gives the loss's slopes at the input from those at the output.</summary>
    public double[] Backward(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> input,
        ReadOnlySpan<double> output,
        ReadOnlySpan<double> slopes,
        Span<double> gradient)
    {
        var earlier = new double[Inputs];
        for (var j = 0; j < Outputs; j++)
        {
            var slope = Rectified && output[j] <= 0 ? 0 : slopes[j];
            gradient[Biases + j] += slope;
            for (var i = 0; i < Inputs; i++)
            {
                gradient[Start + (i * Outputs) + j] += slope * input[i];
                earlier[i] += slope * weights[Start + (i * Outputs) + j];
            }
        }

        return earlier;
    }
}
