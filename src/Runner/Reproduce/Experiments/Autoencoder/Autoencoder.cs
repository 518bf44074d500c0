using System.Numerics.Tensors;

namespace Spsa.Rx.Runner;

/// <summary>The slides' network: 16 → 16 → 7, unit power a symbol, a Gaussian channel, then 7 → 16 → 16 and a softmax.</summary>
internal sealed class Autoencoder : BlockCode
{
    private static readonly Layer Embed = new(0, Messages, 16, Rectified: true);
    private static readonly Layer Encode = new(Embed.End, 16, Symbols, Rectified: false);
    private static readonly Layer Hidden = new(Encode.End, Symbols, 16, Rectified: true);
    private static readonly Layer Score = new(Hidden.End, 16, Messages, Rectified: false);
    private static readonly double[] OneHot = [.. Enumerable.Range(0, Messages * Messages).Select(k => k / Messages == k % Messages ? 1.0 : 0)];

    private readonly Vec weights;
    private readonly double[] embedded = new double[Messages * 16];
    private readonly double[] lengths = new double[Messages];

    public Autoencoder(Vec weights)
    {
        this.weights = weights;
        for (var m = 0; m < Messages; m++)
        {
            var word = Codeword(m);
            Embed.Forward(weights.AsSpan(), OneHot.AsSpan(m * Messages, Messages), embedded.AsSpan(m * 16, 16));
            Encode.Forward(weights.AsSpan(), embedded.AsSpan(m * 16, 16), word);
            lengths[m] = Math.Max(Vec.Of(word).Norm() / Math.Sqrt(Symbols), 1e-12);
            TensorPrimitives.Divide(word, lengths[m], word);
        }
    }

    /// <summary>791 normal weights. The biases before each ReLU start positive, so that no unit starts dead.</summary>
    public static Vec Initial(Seed seed) => [.. new[] { Embed, Encode, Hidden, Score }.SelectMany(layer =>
        Enumerable.Range(layer.Start, layer.End - layer.Start).Select(k =>
            k >= layer.Biases ? (layer.Rectified ? 0.5 : 0) : Noise.Normal(layer == Embed ? 1 : 0.3).Draw(seed.For("weights").For(k))))];

    public override int Decode(ReadOnlySpan<double> received)
    {
        Span<double> hidden = stackalloc double[16], scores = stackalloc double[Messages];
        Forward(received, hidden, scores);
        return TensorPrimitives.IndexOfMax<double>(scores);
    }

    /// <summary>The mean negative log-likelihood of a batch that sends each message in turn. Given room, it adds the gradient there.</summary>
    public double Loss(int batch, double decibels, Seed seed, Span<double> gradient = default)
    {
        Span<double> received = stackalloc double[Symbols], hidden = stackalloc double[16], chances = stackalloc double[Messages];
        var (loss, sd) = (0.0, NoiseAt(decibels));
        for (var k = 0; k < batch; k++)
        {
            var sent = k % Messages;
            Transmit(sent, sd, seed.For(k), received);
            Forward(received, hidden, chances);
            TensorPrimitives.Subtract(chances, TensorPrimitives.Max<double>(chances), chances);
            var right = chances[sent];
            TensorPrimitives.Exp<double>(chances, chances);
            var total = TensorPrimitives.Sum<double>(chances);
            loss += Math.Log(total) - right;
            if (!gradient.IsEmpty)
            {
                TensorPrimitives.Divide(chances, total * batch, chances);
                chances[sent] -= 1.0 / batch;
                Backward(sent, received, hidden, chances, gradient);
            }
        }

        return loss / batch;
    }

    private void Forward(ReadOnlySpan<double> received, Span<double> hidden, Span<double> scores)
    {
        Hidden.Forward(weights.AsSpan(), received, hidden);
        Score.Forward(weights.AsSpan(), hidden, scores);
    }

    private void Backward(int sent, ReadOnlySpan<double> received, ReadOnlySpan<double> hidden, ReadOnlySpan<double> slopes, Span<double> gradient)
    {
        var w = weights.AsSpan();
        Vec atWord = Hidden.Backward(w, received, hidden, Score.Backward(w, hidden, [], slopes, gradient), gradient), word = Vec.Of(Codeword(sent));

        // Scaling to unit power passes on only the part of the slope that is across the codeword.
        var atOutput = atWord.AddScaled(-atWord.Dot(word) / Symbols, word) / lengths[sent];
        var inner = embedded.AsSpan(sent * 16, 16);
        Embed.Backward(w, OneHot.AsSpan(sent * Messages, Messages), inner, Encode.Backward(w, inner, [], atOutput.AsSpan(), gradient), gradient);
    }
}
