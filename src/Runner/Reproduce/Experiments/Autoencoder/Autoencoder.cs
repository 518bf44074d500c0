using System.Numerics.Tensors;

namespace Spsa.Rx.Runner;

/// <summary>The slides' network: 16 → 16 → 7, unit power a symbol, a Gaussian channel, then 7 → 16 → 16 and a softmax.</summary>
internal sealed class Autoencoder : BlockCode
{
    private const int Width = 16;

    private static readonly Layer Embed = new(0, Messages, Width, Rectified: true);
    private static readonly Layer Encode = new(Embed.End, Width, Symbols, Rectified: false);
    private static readonly Layer Hidden = new(Encode.End, Symbols, Width, Rectified: true);
    private static readonly Layer Score = new(Hidden.End, Width, Messages, Rectified: false);
    private static readonly double[] Identity =
        [.. Enumerable.Range(0, Messages * Messages).Select(k => k / Messages == k % Messages ? 1.0 : 0)];

    private readonly Vec weights;
    private readonly double[] embeddings = new double[Messages * Width];
    private readonly double[] lengths = new double[Messages];

    public Autoencoder(Vec weights)
    {
        this.weights = weights;
        for (var m = 0; m < Messages; m++)
        {
            var word = Codeword(m);
            Embed.Forward(weights.AsSpan(), OneHot(m), Embedding(m));
            Encode.Forward(weights.AsSpan(), Embedding(m), word);
            var rootMeanSquare = Vec.Of(word).Norm() / Math.Sqrt(Symbols);
            lengths[m] = Math.Max(rootMeanSquare, 1e-12);
            TensorPrimitives.Divide(word, lengths[m], word);
        }
    }

    /// <summary>791 normal weights. The biases before each ReLU start positive, so that no unit starts dead.</summary>
    public static Vec Initial(Seed seed)
    {
        IEnumerable<double> Of(Layer layer)
        {
            var noise = Noise.Normal(layer == Embed ? 1 : 0.3);
            var places = Enumerable.Range(layer.Start, layer.Inputs * layer.Outputs);
            var drawn = places.Select(k => noise.Draw(seed.For("weights").For(k)));
            var biases = Enumerable.Repeat(layer.Rectified ? 0.5 : 0, layer.Outputs);
            return drawn.Concat(biases);
        }

        return [.. Of(Embed), .. Of(Encode), .. Of(Hidden), .. Of(Score)];
    }

    public override int Decode(ReadOnlySpan<double> received)
    {
        Span<double> hidden = stackalloc double[Width];
        Span<double> scores = stackalloc double[Messages];
        Forward(received, hidden, scores);
        return TensorPrimitives.IndexOfMax<double>(scores);
    }

    /// <summary>The mean negative log-likelihood of a batch that sends each message in turn.</summary>
    /// <remarks>A block with scores s costs ln Σexp(s) − s[sent]. Given room, it adds the gradient there.</remarks>
    public double Loss(int batch, double decibels, Seed seed, Span<double> gradient = default)
    {
        Span<double> received = stackalloc double[Symbols];
        Span<double> hidden = stackalloc double[Width];
        Span<double> chances = stackalloc double[Messages];
        var sd = NoiseAt(decibels);
        var loss = 0.0;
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
                // The slope at the scores is (softmax(s) − onehot(sent)) / batch.
                TensorPrimitives.Divide(chances, total * batch, chances);
                chances[sent] -= 1.0 / batch;
                Backward(sent, received, hidden, chances, gradient);
            }
        }

        return loss / batch;
    }

    private static ReadOnlySpan<double> OneHot(int message) => Identity.AsSpan(message * Messages, Messages);

    private Span<double> Embedding(int message) => embeddings.AsSpan(message * Width, Width);

    private void Forward(ReadOnlySpan<double> received, Span<double> hidden, Span<double> scores)
    {
        Hidden.Forward(weights.AsSpan(), received, hidden);
        Score.Forward(weights.AsSpan(), hidden, scores);
    }

    // Each "at" is the loss's slope at one layer's output.
    private void Backward(
        int sent,
        ReadOnlySpan<double> received,
        ReadOnlySpan<double> hidden,
        ReadOnlySpan<double> atScores,
        Span<double> gradient)
    {
        var w = weights.AsSpan();
        var atHidden = Score.Backward(w, hidden, [], atScores, gradient);
        Vec atWord = Hidden.Backward(w, received, hidden, atHidden, gradient);

        // Scaling to unit power passes on only the part of the slope that is across the codeword.
        var word = Vec.Of(Codeword(sent));
        var across = atWord.AddScaled(-atWord.Dot(word) / Symbols, word);
        var atUnscaled = across / lengths[sent];
        var atEmbedding = Encode.Backward(w, Embedding(sent), [], atUnscaled.AsSpan(), gradient);
        Embed.Backward(w, OneHot(sent), Embedding(sent), atEmbedding, gradient);
    }
}
