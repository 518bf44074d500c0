using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong ways to measure from streams, each with a part of the name of a law that must catch it.</summary>
internal static class ReadingFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("the last reading of a stream", "stream's first value", () =>
            ReadingLaws.Of((probes, readings) => probes.MeasureFrom(x => readings(x).TakeLast(1)))),
        ("an empty stream that reads 0", "stream's first value", () =>
            ReadingLaws.Of((probes, readings) => probes.MeasureFrom(x => readings(x).DefaultIfEmpty(0)))),
        ("probes that are all applied at once", "listened to at a time", () =>
            ReadingLaws.Of((probes, readings) => probes.SelectMany(probe => Observable.Return(probe).MeasureFrom(readings)))),
        ("a stream that is never left", "listened to at a time", () =>
            ReadingLaws.Of((probes, readings) => probes.MeasureFrom(x => readings(x).Publish().AutoConnect()))),
    ];
}
