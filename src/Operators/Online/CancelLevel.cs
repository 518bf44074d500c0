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
        measurements.MapFold(new ReadingNoise(new(ReadingNoise.Memory)), (noise, measured) => noise.After(measured));

    /// <param name="Squares">The latest residuals' squares, but for those that are 0 because readings tied.</param>
    private sealed record ReadingNoise(RecentValues Squares)
    {
        public const int Memory = 100;

        // The median of the square of a standard normal number.
        private const double MedianSquare = 0.455;

        // A round whose square is beyond this many times the usual variance has a spike.
        private const double Spike = 8;

        private double Variance => Squares.Count == 0 ? 0 : Squares.Quantile(0.5 + (0.5 / Squares.Count)) / MedianSquare;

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
            var next = square > 0 ? new(Squares.With([square])) : this;
            var spiked = square > Spike * next.Variance;

            // A spike in the first or the last reading is √10 times the residual, and the slope has a quarter of it.
            var model = new OnlineModel(measured)
            {
                Slope = (y[0] - y[1] + (y[4] - y[3])) / 4,
                Rise = (y[0] - y[2] + (y[1] - y[2]) + (y[3] - y[2]) + (y[4] - y[2])) / 4,
                Noise = Math.Sqrt(spiked ? 10 * square : next.Variance),
            };
            return (next, model);
        }
    }
}
