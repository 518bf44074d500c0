using System.Reactive.Subjects;

namespace Spsa.Rx;

/// <summary><c>Measure</c> turned inside out: a probe waits here until somebody hands in its values.</summary>
internal sealed class Desk : IDisposable
{
    private readonly VirtualTime pump = new();
    private readonly Subject<Measurement> measurements = new();
    private readonly IDisposable run;

    public Desk(Tuner first)
    {
        Tuner = first;
        run = Loop.From(first, tuners => tuners.Tune(Measure), pump).Subscribe(tuner => Tuner = tuner);
        pump.AdvanceTo(0);
    }

    public Tuner Tuner { get; private set; }

    /// <summary>What the tuner wants measured, unless it has stopped.</summary>
    public Probe Waiting { get; private set; }

    public void HandIn(Vec values)
    {
        measurements.OnNext(new(Waiting, values));
        pump.AdvanceTo(0);
    }

    public void Dispose()
    {
        run.Dispose();
        measurements.Dispose();
    }

    private IObservable<Measurement> Measure(IObservable<Probe> probes) =>
        measurements.TakeUntil(probes.Do(probe => Waiting = probe).IgnoreElements());
}
