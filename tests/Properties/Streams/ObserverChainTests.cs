using System.Reactive;
using System.Reactive.Disposables;
using System.Reactive.Subjects;

namespace Spsa.Rx.Tests;

/// <summary>Pins each name in Rx on which the immediate error for a dropped item relies.</summary>
/// <remarks>Each chain is followed through the field <c>_observer</c>, so every case pins that too.</remarks>
public class ObserverChainTests
{
    private static readonly Dictionary<string, Func<IObservable<int>, IObservable<int>>> Filters = new()
    {
        ["Where"] = all => all.Where(_ => false),
        ["Where, indexed"] = all => all.Where((_, _) => false),
        ["Buffer"] = all => all.Buffer(2).Select(some => some[0]),
        ["Buffer, overlapping"] = all => all.Buffer(2, 1).Select(some => some[0]),
        ["Buffer, skipping"] = all => all.Buffer(2, 3).Select(some => some[0]),
        ["Skip"] = all => all.Skip(1),
        ["SkipWhile"] = all => all.SkipWhile(_ => true),
        ["SkipLast"] = all => all.SkipLast(1),
        ["TakeLast"] = all => all.TakeLast(1),
        ["SelectMany"] = all => all.SelectMany(_ => Array.Empty<int>()),
        ["Distinct"] = all => all.Distinct(),
        ["DistinctUntilChanged"] = all => all.DistinctUntilChanged(),
        ["OfType"] = all => all.Select(n => (object)n).OfType<string>().Select(text => text.Length),
        ["IgnoreElements"] = all => all.IgnoreElements(),
        ["Aggregate"] = all => all.Aggregate(0, (sum, n) => sum + n),
        ["ToList"] = all => all.ToList().Select(some => some[0]),
        ["ToArray"] = all => all.ToArray().Select(some => some[0]),
    };

    private static readonly Dictionary<string, Func<IObservable<int>, IObservable<int>>> OneForOne = new()
    {
        ["Select"] = all => all.Select(n => n),
        ["Scan"] = all => all.Scan((_, n) => n),
        ["Do"] = all => all.Do(_ => { }),
        ["Do, with a subject"] = all => all.Do(new Subject<int>()),
        ["Cast"] = all => all.Select(n => (object)n).Cast<int>(),
        ["Take"] = all => all.Take(9),
        ["TakeWhile"] = all => all.TakeWhile(_ => true),
        ["TakeUntilPredicate"] = all => all.TakeUntil(_ => false),
        ["Defer"] = all => Observable.Defer(() => all),
        ["AsObservable"] = all => all.AsObservable(),
        ["Finally"] = all => all.Finally(() => { }),
        ["Using"] = all => Observable.Using(() => Disposable.Empty, _ => all),
        ["Timestamp"] = all => all.Timestamp().Select(stamped => stamped.Value),
        ["SafeObserver and AutoDetachObserver"] = all => Observable.Create<int>(all.Select(n => n).Subscribe),
    };

    public static TheoryData<string> FilterNames => [.. Filters.Keys];

    public static TheoryData<string> OneForOneNames => [.. OneForOne.Keys];

    [Theory]
    [MemberData(nameof(FilterNames))]
    public void A_filter_is_named_at_once(string name) =>
        Assert.StartsWith($"{name.Split(',')[0]} dropped an item", ErrorOf(Filters[name])?.Message);

    [Theory]
    [MemberData(nameof(OneForOneNames))]
    public void A_filter_is_found_behind_a_stage_that_answers_at_once(string name) =>
        Assert.StartsWith("Where dropped an item", ErrorOf(all => OneForOne[name](all).Where(_ => false))?.Message);

    [Fact]
    public void A_filter_is_not_blamed_beside_a_stage_that_may_answer_later()
    {
        var never = new VirtualTime();
        var tick = TimeSpan.FromTicks(1);
        Func<IObservable<int>, IObservable<int>>[] later =
        [
            all => all.Buffer(tick, never).Select(some => some[0]),
            all => all.Buffer(tick, 2, never).Select(some => some[0]),
            all => all.Buffer(Observable.Never<int>()).Select(some => some[0]),
            all => all.Buffer(Observable.Never<int>).Select(some => some[0]),
            all => all.SkipLast(tick, never),
            all => all.SelectMany(_ => new TaskCompletionSource<int>().Task),
            all => all.SelectMany(_ => Observable.Never<int>()),
            all => all.Delay(tick, never),
            all => all.Lag(Latency.Fixed(1), 0, never),
            all => all.ObserveOn(never),
            all => all.Zip(Observable.Never<int>(), (n, _) => n),
            all => Observable.Create<int>(_ => all.Subscribe(Observer.Create<int>(_ => { }))),
        ];
        Assert.All(later, stage => Assert.Null(ErrorOf(all => stage(all.Where(_ => true)))));
    }

    private static Exception? ErrorOf(Func<IObservable<int>, IObservable<int>> step)
    {
        var time = new VirtualTime();
        Exception? error = null;
        using var run = Loop.From(0, step, time).Take(9).Subscribe(_ => { }, seen => error = seen);
        time.AdvanceTo(0);
        return error;
    }
}
