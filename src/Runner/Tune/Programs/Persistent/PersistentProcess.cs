using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Spsa.Rx.Runner;

/// <summary>
/// One running copy of a persistent program, which is asked one evaluation at a time. An evaluation lasts from when the program
/// reads its request until it waits for the next, and exactly one line in that time must be an answer.
/// </summary>
internal sealed class PersistentProcess : IAsyncDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    // How long a program must be seen to do nothing, before that is believed.
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    // How long to wait for a busy program to be seen reading, if it never has been. Some read in ways that cannot be seen.
    private static readonly TimeSpan StartUp = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly SemaphoreSlim news = new(0);
    private readonly CancellationTokenSource closed = new();
    private readonly Process process;
    private readonly Stream input;
    private readonly string? inputName;
    private readonly PipeReader output;
    private readonly PipeReader errors;
    private readonly Task exited;
    private Transcript heard;
    private Task<bool>? sent;
    private bool asked;
    private bool seenReading;
    private bool mayAddToAnswer;
    private bool hasAnswered;
    private bool isTrusted;
    private Task? ended;

    public PersistentProcess(string program, IEnumerable<string> arguments, ValueReader reader)
    {
        heard = new(reader);
        process = ProcessTree.Start(program, arguments);
        input = process.StandardInput.BaseStream;
        inputName = Pipe.Name(input);
        output = new(process.StandardOutput.BaseStream, HearOutput);
        errors = new(process.StandardError.BaseStream, HearErrors);
        exited = EndTreeOnExit();
    }

    public bool IsRunning => ended is null;

    /// <summary>A line that may have been the real answer, and came after another was believed.</summary>
    public string? LateLine { get; private set; }

    private ProcessActivity Activity => ProcessActivity.Of(process.Id, inputName);

    // Whether it has read the request, if perhaps not the line's end.
    private bool Asked
    {
        get
        {
            lock (gate)
            {
                var isInPipe = sent is { IsCompleted: false } or { Result: true } && !closed.IsCancellationRequested;
                return asked = asked || (isInPipe && Pipe.Unread(input) <= 1);
            }
        }
    }

    /// <summary>One evaluation, or null if the program had died since the last and never saw the request.</summary>
    /// <param name="request">A line of JSON.</param>
    /// <param name="timeout">The longest wait for the answer.</param>
    /// <param name="waiting">Told again and again how long the wait has been, and whether the request is read.</param>
    /// <param name="cancellation">Gives up the wait.</param>
    public async Task<ProcessResult?> Ask(
        string request, TimeSpan? timeout, Action<TimeSpan, bool> waiting, CancellationToken cancellation)
    {
        var limit = timeout ?? TimeSpan.MaxValue;
        if (!hasAnswered)
        {
            await UntilReading(limit < StartUp ? limit : StartUp, _ => { }, cancellation);
        }

        await output.CatchUp();
        lock (gate)
        {
            heard.Request = request;
            sent = Send(request);
        }

        var (outcome, elapsed) = await UntilAnswered(limit, waiting, cancellation);
        var fault = outcome == Outcome.Answered
            ? await Confirm(limit, waited => waiting(waited, true), cancellation)
            : await GiveUp(outcome, limit);
        if (outcome == Outcome.Exited && hasAnswered && !Asked)
        {
            return null;
        }

        lock (gate)
        {
            var result = heard.Result(elapsed) with { Fault = fault };
            heard = heard.Next();
            sent = null;
            asked = false;
            hasAnswered = true;
            return result;
        }
    }

    /// <summary>Closes the program's input, gives it some time to finish, and then ends it and all that it started.</summary>
    public Task End(TimeSpan grace) => ended ??= CloseAndEnd(grace);

    public async ValueTask DisposeAsync()
    {
        await End(Grace);
        process.Dispose();
        closed.Dispose();
        news.Dispose();
    }

    private async Task<(Outcome Outcome, TimeSpan Elapsed)> UntilAnswered(
        TimeSpan limit, Action<TimeSpan, bool> waiting, CancellationToken cancellation)
    {
        var (waited, working, idle) = (Stopwatch.StartNew(), Stopwatch.StartNew(), Stopwatch.StartNew());
        while (true)
        {
            await news.WaitAsync(Poll, cancellation);
            var elapsed = working.Elapsed;
            if (exited.IsCompleted)
            {
                await End(TimeSpan.Zero);
            }

            Outcome? outcome = Heard(all => all.HasAnswer) switch
            {
                true => Outcome.Answered,
                _ when !IsRunning => Outcome.Exited,
                _ when Heard(all => all.IsFlooded) && !Asked => Outcome.Flooded,
                _ when idle.Elapsed > Quiet && Activity.Idle => Outcome.Idle,
                _ => waited.Elapsed > limit ? Outcome.TimedOut : null,
            };
            if (outcome is { } known)
            {
                return (known, elapsed);
            }

            RestartUnless(Asked, working);
            RestartUnless(Activity.Idle, idle);
            waiting(waited.Elapsed, Asked);
        }
    }

    // A second line that looks like an answer must be heard before the first is believed.
    private async Task<string?> Confirm(TimeSpan limit, Action<TimeSpan> waiting, CancellationToken cancellation)
    {
        var patience = seenReading ? limit : StartUp;
        var isWorthWaiting = seenReading || !isTrusted;
        var activity = await UntilReading(isWorthWaiting ? patience : TimeSpan.Zero, waiting, cancellation);
        await (exited.IsCompleted ? End(TimeSpan.Zero) : Task.WhenAll(output.CatchUp(), errors.CatchUp()));
        if (Heard(all => all.Rivals) is var (first, second))
        {
            await (activity.Reading ? Task.CompletedTask : End(TimeSpan.Zero));
            mayAddToAnswer = false;
            isTrusted = false;
            return PersistentFaults.Ambiguous(first, second);
        }

        mayAddToAnswer = !activity.Idle;
        isTrusted = true;
        return null;
    }

    // A program that holds its answer in a buffer gives it up when it ends, which tells it from one that has none.
    private async Task<string> GiveUp(Outcome outcome, TimeSpan limit)
    {
        await End(outcome == Outcome.Idle ? Quiet : TimeSpan.Zero);
        return outcome switch
        {
            Outcome.Exited => PersistentFaults.Ended(process.ExitCode, Asked),
            Outcome.Flooded => PersistentFaults.NeverReads,
            Outcome.Idle => Heard(all => all.HasAnswer) ? PersistentFaults.Unflushed : PersistentFaults.NoAnswer,
            _ when hasAnswered => ProcessResult.TimedOut(limit),
            _ => $"{ProcessResult.TimedOut(limit)} {PersistentFaults.Silence(Asked)}",
        };
    }

    // One thread may read ahead while another works. So until a single line has answered once, wait a little for all to rest.
    private async Task<ProcessActivity> UntilReading(TimeSpan limit, Action<TimeSpan> waiting, CancellationToken cancellation)
    {
        var (waited, quiet) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        while (true)
        {
            var activity = Activity;
            RestartUnless(!activity.Busy, quiet);
            var isReady = activity.Idle || (activity.Reading && (isTrusted || waited.Elapsed > Quiet));
            var isHopeless = exited.IsCompleted || Heard(all => all.IsFlooded);
            if (isReady || isHopeless || waited.Elapsed >= limit || quiet.Elapsed > Quiet)
            {
                seenReading = activity.Reading;
                return activity;
            }

            waiting(waited.Elapsed);
            var pause = Math.Clamp(waited.Elapsed.TotalMilliseconds / 4, 1, Poll.TotalMilliseconds);
            await Task.Delay((int)pause, cancellation);
        }
    }

    private static void RestartUnless(bool lasts, Stopwatch clock)
    {
        if (!lasts)
        {
            clock.Restart();
        }
    }

    private T Heard<T>(Func<Transcript, T> part)
    {
        lock (gate)
        {
            return part(heard);
        }
    }

    private void HearOutput(string text)
    {
        lock (gate)
        {
            var hadAnswer = heard.HasAnswer;
            heard.AddOutput(text, Asked);
            LateLine ??= mayAddToAnswer ? heard.Unasked : null;
            if (heard.HasAnswer && !hadAnswer)
            {
                news.Release();
            }
        }
    }

    private void HearErrors(string text)
    {
        lock (gate)
        {
            heard.AddErrors(text);
        }
    }

    // Nothing waits for this, because a program that does not read would hold it up for ever.
    private async Task<bool> Send(string request)
    {
        try
        {
            await input.WriteAsync(Encoding.UTF8.GetBytes(request), closed.Token).ConfigureAwait(false);
            await input.FlushAsync(closed.Token).ConfigureAwait(false);
            return true;
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ObjectDisposedException)
        {
            return false;
        }
    }

    private async Task EndTreeOnExit()
    {
        await process.WaitForExitAsync();
        ProcessTree.End(process);
    }

    private async Task CloseAndEnd(TimeSpan grace)
    {
        lock (gate)
        {
            asked = Asked;
            closed.Cancel();
            input.Dispose();
        }

        // A second signal ends the tool at once, and must not leave the program behind.
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGQUIT];
        var handlers = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, _ => ProcessTree.End(process)));
        await exited.WaitAsync(grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Array.ForEach(handlers, handler => handler.Dispose());
        if (!exited.IsCompleted)
        {
            ProcessTree.End(process);
            await exited.WaitAsync(Grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(output.DisposeAsync().AsTask(), errors.DisposeAsync().AsTask());

        // The last line of a program that was cut short may be half a number.
        if (exited.IsCompleted && process.ExitCode == 0)
        {
            HearOutput("\n");
        }
    }

    private enum Outcome
    {
        Answered,
        Exited,
        Flooded,
        Idle,
        TimedOut,
    }
}
