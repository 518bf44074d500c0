namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>
    /// Takes a slope, a rise and the noise from each probe of <c>ProbeWithinReach</c>, free of the level and its ramp.
    /// </summary>
    /// <remarks>
    /// The readings y₁ to y₅ lie evenly about the third in time, so a + bt cancels in the slope (y₁ + y₅ − y₂ − y₄)/4 and in the
    /// rise (y₁ + y₂ + y₄ + y₅)/4 − y₃. What is left, (y₅ − y₁ − 2(y₄ − y₂))/√10, is noise alone, and shows a spike.
    /// </remarks>
    public static IObservable<OnlineModel> CancelLevel(this IObservable<Measurement> measurements) =>
        measurements.MapFold(default(ReadingNoise), (noise, measured) => noise.After(measured));

    /// <summary>The usual variance of a reading, as a running mean that spikes hardly raise.</summary>
    private readonly record struct ReadingNoise(double Variance, long Rounds)
    {
        private const int Memory = 50;

        // A round counts for at most this many times the usual variance. Beyond that it has a spike.
        private const double Spike = 6;

        public (ReadingNoise Next, OnlineModel Model) After(Measurement measured)
        {
            var y = measured.Values;
            Require.That(y.Length == 5, y.Length, "5, as in a probe of ProbeWithinReach", "The number of readings");
            if (!y.IsFinite)
            {
                return (this, new(measured) { Noise = Math.Sqrt(Variance) });
            }

            var residual = (y[4] - y[0] - (2 * (y[3] - y[1]))) / Math.Sqrt(10);
            var square = residual * residual;
            var spiked = Variance > 0 && square > Spike * Variance;
            var counted = spiked ? Spike * Variance : square;
            var variance = Variance + ((counted - Variance) / Math.Min(Rounds + 1, Memory));

            // A spike in the first or the last reading is √10 times the residual, and the slope has a quarter of it.
            var model = new OnlineModel(measured)
            {
                Slope = (y[0] - y[1] + (y[4] - y[3])) / 4,
                Rise = (y[0] - y[2] + (y[1] - y[2]) + (y[3] - y[2]) + (y[4] - y[2])) / 4,
                Noise = Math.Sqrt(spiked ? 10 * square : variance),
            };
            return (new(variance, Rounds + 1), model);
        }
    }
}
