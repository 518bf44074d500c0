using System.Reactive;
using System.Reactive.Subjects;

namespace Spsa.Rx.Laws;

/// <summary>What a loop assumes of any stage in it.</summary>
public static class StageLaws
{
    private const string Contract = "Spsa.Rx, the rules of a stage";

    private static readonly Arbitrary<StageCase> Feeds = Arbitraries.Counts(1, 20)
        .With(Generators.Vectors(), (count, x) => new StageCase(count, x), one => (one.Count, one.First));

    /// <summary>
    /// The laws of a chain of stages that takes iterates and answers at once. Put built-in stages before yours as needed.
    /// </summary>
    /// <example><c>StageLaws.Of(iterates => iterates.Observe((x, _) => x, 1).MyStage()).Verify();</c></example>
    public static IReadOnlyList<Law> Of<T>(Func<IObservable<Iterate>, IObservable<T>> stage) =>
    [
        Law.Exact("a stage is replayable", Contract, Feeds, one =>
        {
            var run = stage(one.Iterates.ToObservable());
            LawAssert.That(run.Items().SequenceEqual(run.Items()), $"a second subscription gave other items than the first");
        }),
        Law.Exact("a stage emits one item for each", Contract, Feeds, one => Drive(stage, (input, seen, _) =>
        {
            foreach (var at in one.Iterates)
            {
                input.OnNext(at);
                var keptUp = seen.Count == at.Step + 1 && seen[^1].HasValue;
                LawAssert.That(keptUp, $"after {at.Step + 1} items in, it had sent [{Kinds(seen)}]");
            }
        })),
        Law.Exact("a stage obeys the Rx grammar", "Rx: OnNext* (OnCompleted | OnError)", Feeds, one => Array.ForEach(
            [Notification.CreateOnCompleted<Iterate>(), Notification.CreateOnError<Iterate>(new TimeoutException())],
            end => Drive(stage, (input, seen, _) =>
            {
                one.Iterates.ToList().ForEach(input.OnNext);
                end.Accept(input);
                var endedAlike = seen.Count > 0 && seen[^1].Kind == end.Kind;
                var onlyItemsBefore = seen.SkipLast(1).All(note => note.HasValue);
                LawAssert.That(endedAlike && onlyItemsBefore, $"after {end.Kind}, it had sent [{Kinds(seen)}]");
            }))),
        Law.Exact("a stage stops on disposal", Contract, Feeds, one => Drive(stage, (input, _, subscription) =>
        {
            one.Iterates.ToList().ForEach(input.OnNext);
            subscription.Dispose();
            LawAssert.That(!input.HasObservers, $"after disposal it still listens to its source");
        })),
    ];

    private static string Kinds<T>(List<Notification<T>> seen) => string.Join(", ", seen.Select(note => note.Kind));

    private static void Drive<T>(
        Func<IObservable<Iterate>, IObservable<T>> stage, Action<Subject<Iterate>, List<Notification<T>>, IDisposable> script)
    {
        using var input = new Subject<Iterate>();
        var recorder = new Recorder<T>();
        using var subscription = stage(input).Subscribe(recorder);
        script(input, recorder.Seen, subscription);
    }

    private sealed record StageCase(int Count, Vec First)
    {
        public IEnumerable<Iterate> Iterates =>
            Enumerable.Range(0, Count).Select(step => new Iterate(First.Map(x => x + (step % 3)), step));

        public override string ToString() => $"{Count} iterates from {First}";
    }

    // Rx's own observers would hide whatever comes after the end.
    private sealed class Recorder<T> : IObserver<T>
    {
        public List<Notification<T>> Seen { get; } = [];

        public void OnNext(T value) => Seen.Add(Notification.CreateOnNext(value));

        public void OnError(Exception error) => Seen.Add(Notification.CreateOnError<T>(error));

        public void OnCompleted() => Seen.Add(Notification.CreateOnCompleted<T>());
    }
}
