namespace Spsa.Rx;

/// <summary>One agent's update, for which virtual time stands still while it is in the hands of another thread.</summary>
/// <remarks>The update hands control back when it answers, or when it schedules work of its own on the virtual time.</remarks>
internal sealed class AwaitedUpdate(VirtualTime time, string name, Patience patience)
{
    // Before the time goes on without an update, a thread that was already running gets this long to answer it. Once one agent
    // has proved to wait for the time, the others most likely do too.
    private static readonly TimeSpan FirstGrace = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LaterGrace = TimeSpan.FromMilliseconds(20);

    private TaskCompletionSource? handedBack;
    private ContextMark? mark;
    private int thread;
    private bool owed;
    private bool answersElsewhere;
    private bool neverAnswered;

    /// <summary>Whether it has begun and not yet answered.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>The work that it scheduled last. Once that has run, nothing on the virtual time will carry it on.</summary>
    public object? LastScheduled { get; set; }

    /// <summary>Whether the agent waits for a timer of the simulation, as a <c>Zip</c> does, so that time must go on.</summary>
    public bool WaitsForTime { get; private set; }

    /// <summary>Call as it begins, on the time's thread.</summary>
    public void Open()
    {
        IsOpen = true;
        Enter();
    }

    /// <summary>Call when it answers or the pipeline ends, on any thread.</summary>
    public void Close()
    {
        IsOpen = neverAnswered = false;
        HandBack();
    }

    /// <summary>Reports an update that seemed to wait for a timer, but was never answered. Gives the error, if any.</summary>
    public Exception? ReportAtEnd() => neverAnswered ? patience.ReportAtEnd(name) : null;

    /// <summary>Call before running a piece of the update on the time's thread.</summary>
    public void Enter()
    {
        time.Running = this;
        thread = Environment.CurrentManagedThreadId;
        owed = !WaitsForTime;
        handedBack = null;
        var undecided = time.HasTimers && !WaitsForTime && !answersElsewhere;
        mark = undecided ? ContextMark.Set() : null;
    }

    /// <summary>Call after it. If it has not handed control back, the time then waits for it.</summary>
    public void Leave()
    {
        mark?.Clear();
        thread = 0;
        time.Running = time.Awaited = owed ? this : null;
    }

    public void HandBack()
    {
        if (thread == Environment.CurrentManagedThreadId)
        {
            owed = false;
        }
        else
        {
            Signal().TrySetResult();
        }
    }

    /// <summary>Ends when the time may go on. It fails if the patience says so.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        var answer = Signal().Task;
        if (mark is not null && await NothingWorksOn(answer, mark, cancellation).ConfigureAwait(false))
        {
            WaitsForTime = neverAnswered = true;
            time.GoneOnWithout.Add(this);
            return;
        }

        if (!await EndsWithin(answer, patience.Length, cancellation).ConfigureAwait(false) && patience.Report(name) is { } error)
        {
            throw error;
        }

        await answer.WaitAsync(cancellation).ConfigureAwait(false);
        answersElsewhere = true;
    }

    private static async Task<bool> EndsWithin(Task task, TimeSpan limit, CancellationToken cancellation)
    {
        await task.WaitAsync(limit, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }

    // Work lets go of the mark only after it has answered, so the answer is looked at last.
    private async Task<bool> NothingWorksOn(Task answer, ContextMark begun, CancellationToken cancellation)
    {
        var grace = time.GoneOnWithout.Count > 0 ? LaterGrace : FirstGrace;
        return !await EndsWithin(answer, grace, cancellation).ConfigureAwait(false) && !begun.IsHeld() && !answer.IsCompleted;
    }

    private TaskCompletionSource Signal() =>
        LazyInitializer.EnsureInitialized(ref handedBack, () => new(TaskCreationOptions.RunContinuationsAsynchronously));
}
