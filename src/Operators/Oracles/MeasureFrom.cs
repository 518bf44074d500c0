namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>For each point in turn, subscribes to the stream that the function gives, and takes its first value.</summary>
    /// <remarks>An empty stream is a failed measurement. Disposal unsubscribes.</remarks>
    public static IObservable<Measurement> MeasureFrom(this IObservable<Probe> probes, Func<Vec, IObservable<double>> readings)
    {
        Require.NotNull(readings);
        IObservable<double> First(Vec x) => Observable.Defer(() => readings(x)).Take(1).DefaultIfEmpty(double.NaN);
        IObservable<Measurement> Measured(Probe probe) => Enumerable.Range(0, probe.Count)
            .Select(k => First(probe[k].X))
            .Concat()
            .ToArray()
            .Select(values => new Measurement(probe, values));

        return Require.NotNull(probes).Select(Measured).Concat();
    }
}
