using System.Diagnostics;
using System.Reactive.Concurrency;
using System.Reactive.Subjects;
using System.Reactive.Threading.Tasks;

namespace Spsa.Rx.Tests;

public class PatienceTests
{
    internal static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(1);

    public static TheoryData<string> HiddenDrops => ["Publish", "Do, then Merge", "task", "ObserveOn", "own operator"];

    [Theory]
    [MemberData(nameof(HiddenDrops))]
    public async Task A_hidden_drop_ends_a_loop_that_is_to_fail(string how)
    {
        var run = Loop.From([1.0], iterates => Drop(iterates, how), Patience.Fail(Moment));
        var error = await Assert.ThrowsAsync<TimeoutException>(() => Ended(run.ToTask()));
        Assert.StartsWith("An update of the loop has had no answer for 0.001 s.", error.Message);
    }

    [Fact]
    public async Task A_slow_stage_is_reported_once_for_each_update_and_still_waited_for()
    {
        // Each answer waits for its notice.
        using var notices = new SemaphoreSlim(0);
        async Task<int> Slow(int n)
        {
            await notices.WaitAsync();
            return n + 1;
        }

        var run = Loop.From(0, numbers => numbers.SelectMany(Slow), Patience.Notify(Moment, _ => notices.Release()));
        Assert.Equal([1, 2, 3], await Ended(run.Take(3).ToList().ToTask()));
        Assert.Equal(0, notices.CurrentCount);
    }

    [Fact]
    public async Task An_exception_from_the_notice_ends_the_run()
    {
        var patience = Patience.Notify(Moment, notice => throw new FormatException(notice));
        var run = Loop.From(0, numbers => Drop(numbers, "Publish"), patience);
        await Assert.ThrowsAsync<FormatException>(() => Ended(run.ToTask()));
    }

    [Fact]
    public async Task By_default_a_late_update_is_a_warning_in_the_trace_and_no_error()
    {
        using var listener = new NoticeListener();
        Trace.Listeners.Add(listener);
        try
        {
            var run = Loop.From(0, numbers => numbers.SelectMany(_ => listener.Notice.Task, (n, _) => n), null);
            await Ended(run.Take(1).ToTask());
            Assert.Matches("^Spsa.Rx: An update .* no answer for 5 s.* dropped an item", await listener.Notice.Task);
        }
        finally
        {
            Trace.Listeners.Remove(listener);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(50)]
    public void A_time_that_cannot_be_waited_is_refused(int days) =>
        Assert.Throws<ArgumentOutOfRangeException>("after", () => Patience.Fail(TimeSpan.FromDays(days)));

    /// <summary>Drops every item, in a way that cannot be told from a slow stage.</summary>
    internal static IObservable<T> Drop<T>(IObservable<T> items, string how) => how switch
    {
        "Publish" => items.Publish(shared => shared.Where(_ => false)),
        "Do, then Merge" => items.Do(new Subject<T>()).Where(_ => false).Merge(Observable.Never<T>()),
        "task" => items.SelectMany(item => Task.Run(() => item)).Where(_ => false),
        "ObserveOn" => items.ObserveOn(TaskPoolScheduler.Default).Where(_ => false),
        _ => Observable.Create<T>(_ => items.Subscribe(_ => { })),
    };

    /// <summary>Turns a wait without end into a failure that no test expects.</summary>
    internal static async Task<T> Ended<T>(Task<T> task)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        return await task.WaitAsync(limit.Token);
    }

    private sealed class NoticeListener : TraceListener
    {
        public TaskCompletionSource<string> Notice { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void Write(string? message)
        {
        }

        public override void WriteLine(string? message)
        {
            if (message?.StartsWith("Spsa.Rx", StringComparison.Ordinal) == true)
            {
                Notice.TrySetResult(message);
            }
        }
    }
}
