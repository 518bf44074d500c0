using System.Reactive.Concurrency;

namespace Spsa.Rx;

public abstract partial class Channel
{
    /// <summary>Rounds each number of a message up or down to a multiple of <paramref name="step"/>, at random.</summary>
    /// <remarks>
    /// It is right on average (Aysal, Coates and Rabbat, 2008). It acts on vectors, and on messages that hold one. Anything else
    /// passes as it is.
    /// </remarks>
    public static Channel Quantize(double step) => new QuantizingChannel(Require.Positive(step));

    private sealed class QuantizingChannel(double step) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) => messages switch
        {
            IObservable<Message<Vec>> news =>
                (IObservable<T>)news.Select((message, n) => message with { Value = Rounded(message.Value, seed, n) }),
            IObservable<Vec> vectors => (IObservable<T>)vectors.Select((vector, n) => Rounded(vector, seed, n)),
            _ => messages,
        };

        private Vec Rounded(Vec value, Seed seed, int n)
        {
            var draws = seed.For("quantize").For(n);
            return Vec.Generate(value.Length, i => step * Math.Floor((value[i] / step) + draws.Uniform(i)));
        }
    }
}
