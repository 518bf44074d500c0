namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Moves away from settings that fail, and then goes gently for a while.</summary>
    /// <remarks>
    /// A side that fails both times is left by half the probe. If the setting itself fails too, the run goes back to the last one
    /// that worked. Either shortens the steps and the probes, which recover over some dozens of rounds. A lone failure is taken
    /// for chance, and only costs its round.
    /// </remarks>
    public static IObservable<OnlineModel> BackAwayFromFailures(this IObservable<OnlineModel> models) =>
        models.MapFold(new Retreat(Share: 1, Worked: []), (retreat, model) => retreat.After(model));

    /// <param name="Share">The share of each step and radius that is used.</param>
    /// <param name="Worked">The last iterate at which the setting itself worked.</param>
    private sealed record Retreat(double Share, Vec Worked)
    {
        private const double AfterFailure = 0.3;
        private const double Recovery = 1.03;
        private const double LeastShare = 0.02;

        // Steps towards a side that failed grow back as the square of the time since, over so many rounds.
        private const double WaryRounds = 100;

        /// <summary>From the setting to the side that failed last, or empty.</summary>
        private Vec Failing { get; init; }

        private double RoundsSince { get; init; } = double.PositiveInfinity;

        public (Retreat Next, OnlineModel Model) After(OnlineModel model)
        {
            bool Failed(params int[] places) => Array.TrueForAll(places, k => !double.IsFinite(model.Measured.Values[k]));
            var (x, plusFails, minusFails) = (model.At.X, Failed(0, 4), Failed(1, 3));
            var awayFromFailure = plusFails ? model.Minus : model.Plus;
            if (Failed(2) && Worked.Length == 0 && (plusFails || minusFails))
            {
                // Nothing has worked yet, so it looks as far as it may, and goes to any side that works.
                var widest = Vec.Repeat(double.MaxValue, x.Length);
                return (this, model with { Next = plusFails && minusFails ? x : awayFromFailure, Radius = widest });
            }

            var share = plusFails || minusFails ? Math.Max(AfterFailure * Share, LeastShare) : Math.Min(Recovery * Share, 1);
            var next = (plusFails, minusFails) switch
            {
                (false, false) => share == 1 && RoundsSince >= WaryRounds ? model.Next : Shortened(model, share),
                _ when Failed(2) && Worked != x => Worked,
                (true, true) => x,
                _ => x.AddScaled(0.5, awayFromFailure - model.Setting),
            };
            var retreat = new Retreat(share, Failed(2) ? Worked : x)
            {
                Failing = plusFails == minusFails ? Failing : model.Setting - awayFromFailure,
                RoundsSince = plusFails == minusFails ? RoundsSince + 1 : 0,
            };
            return (retreat, model with { Next = next, Radius = share * model.Radius });
        }

        // However far off the optimum seems, the step is at most that share of the radius that was asked for.
        private Vec Shortened(OnlineModel model, double share)
        {
            var step = model.Next - model.At.X;
            var limited = model.Radius.Length == 0 ? step : step.Map(model.Radius, (move, most) => Math.Clamp(move, -most, most));
            var wariness = Math.Min(1, Math.Pow(RoundsSince / WaryRounds, 2));
            double Wary(double move, double side) => move * side > 0 ? wariness * move : move;
            return model.At.X.AddScaled(share, Failing.Length == 0 ? limited : limited.Map(Failing, Wary));
        }
    }
}
