namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Measures each probe by duels, in which only a difference is seen. A pair costs one duel.</summary>
    /// <remarks>The values have the right differences, but no level. Which point goes first is drawn at random.</remarks>
    /// <param name="probes">Probes of both sides, or of one side.</param>
    /// <param name="duel">The first point's value less the second's, on average. It may be just −1, 0 or 1.</param>
    /// <param name="seed">Each duel gets a seed of its own from this.</param>
    public static IObservable<Measurement> MeasureDuels(
        this IObservable<Probe> probes, Func<Vec, Vec, Seed, double> duel, Seed seed)
    {
        Require.NotNull(duel);
        return probes.Select(probe =>
        {
            var draws = seed.For("duel").For(probe.At.Step);
            var duels = new Duels(probe, draws);
            double Play(int n) => duel(probe[duels[n].First].X, probe[duels[n].Second].X, draws.For(n));
            var results = Vec.Generate(duels.Count, Play);
            return new Measurement(probe, duels.Values(results)) { ByDuels = true };
        });
    }
}
