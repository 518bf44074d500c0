namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>One round of the tuner, around any stage that measures. It completes when the tuner would stop.</summary>
    /// <example><c>Loop.From(new Tuner([1, 2], seed: 1), tuners => tuners.Tune(probes => probes.Measure(oracle)))</c></example>
    public static IObservable<Tuner> Tune(
        this IObservable<Tuner> tuners, Func<IObservable<Probe>, IObservable<Measurement>> measure)
    {
        Require.NotNull(measure);
        return tuners.TakeWhile(tuner => tuner.Stop == StopReason.None).Publish(going =>
            measure(going.Select(tuner => tuner.Propose())).WithLatestFrom(going, (measured, tuner) => tuner.Learn(measured)));
    }
}
