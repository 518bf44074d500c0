using System.Reactive.Disposables;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>For each point in turn, subscribes to the stream that the function gives, and takes its first value.</summary>
    /// <remarks>
    /// An empty stream is a failed measurement, and an error ends the run. Each stream is left before the next point is applied,
    /// and on disposal. The next stage runs on the thread of the last reading.
    /// </remarks>
    /// <param name="probes">The probes.</param>
    /// <param name="readings">Applies a point to the system, and gives a stream, hot or cold, of what is read there.</param>
    public static IObservable<Measurement> MeasureFrom(this IObservable<Probe> probes, Func<Vec, IObservable<double>> readings)
    {
        Require.NotNull(readings);
        IObservable<double> StreamAt(Vec x) => readings(x) ?? throw new InvalidOperationException(
            $"The function of MeasureFrom gave null at {x}. For a failed measurement, give an empty stream.");

        IObservable<Measurement> Measured(Probe probe)
        {
            var simulated = SimulatedReadings.OfRunningUpdate();
            return InTurn(probe, trial => FirstReading(() => StreamAt(trial.X), simulated));
        }

        return Require.NotNull(probes).Select(Measured).Concat();
    }

    /// <summary>Measures each point once the one before has its value, on the thread that gave that value.</summary>
    private static IObservable<Measurement> InTurn(Probe probe, Func<Trial, IObservable<double>> value) => Enumerable
        .Range(0, probe.Count)
        .Select(k => value(probe[k]))
        .Concat()
        .ToArray()
        .Select(values => new Measurement(probe, values));

    // Take alone leaves its source only after the next point has been applied, which a stream that holds a device cannot bear.
    private static IObservable<double> FirstReading(Func<IObservable<double>> readings, SimulatedReadings? simulated) =>
        Observable.Create<double>(observer =>
        {
            var listening = new SingleAssignmentDisposable();
            void Read(double value)
            {
                listening.Dispose();
                if (simulated?.Admits() != false)
                {
                    observer.OnNext(value);
                    observer.OnCompleted();
                }
            }

            listening.Disposable = readings().Take(1).DefaultIfEmpty(double.NaN).Subscribe(Read, observer.OnError);
            if (!listening.IsDisposed)
            {
                simulated?.Await();
            }

            return listening;
        });
}
