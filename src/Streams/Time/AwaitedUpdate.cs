namespace Spsa.Rx;

/// <summary>One agent's update, for which virtual time stands still while it is in the hands of another thread.</summary>
/// <remarks>The update hands control back when it answers, or when it schedules work of its own on the virtual time.</remarks>
internal sealed class AwaitedUpdate(VirtualTime time, string name, Patience patience)
{
    private TaskCompletionSource? handedBack;
    private int thread;
    private bool owed;
    private bool hasAnswered;

    /// <summary>Whether it has begun and not yet answered.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>The work that it scheduled last. Once that has run, nothing on the virtual time will carry it on.</summary>
    public object? LastScheduled { get; set; }

    /// <summary>Whether the agent has waited for another stream, as a <c>Zip</c> does, so that time must go on.</summary>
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
        IsOpen = false;
        hasAnswered = true;
        HandBack();
    }

    /// <summary>Call as it begins to wait for another stream, which only a later tick can feed.</summary>
    public void LetTimeGoOn()
    {
        if (!WaitsForTime)
        {
            WaitsForTime = true;
            time.GoneOnWithout.Add(this);
        }

        HandBack();
    }

    /// <summary>Reports an agent whose other stream never let any update through. Gives the error, if any.</summary>
    public Exception? ReportAtEnd() => hasAnswered ? null : patience.ReportAtEnd(name);

    /// <summary>Call before running a piece of the update on the time's thread.</summary>
    public void Enter()
    {
        time.Running = this;
        thread = Environment.CurrentManagedThreadId;
        owed = true;
        handedBack = null;
    }

    /// <summary>Call after it. If it has not handed control back, the time then waits for it.</summary>
    public void Leave()
    {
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
        if (!await EndsWithin(answer, patience.Length, cancellation).ConfigureAwait(false) && patience.Report(name) is { } error)
        {
            throw error;
        }

        await answer.WaitAsync(cancellation).ConfigureAwait(false);
    }

    private static async Task<bool> EndsWithin(Task task, TimeSpan limit, CancellationToken cancellation)
    {
        await task.WaitAsync(limit, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }

    private TaskCompletionSource Signal() =>
        LazyInitializer.EnsureInitialized(ref handedBack, () => new(TaskCreationOptions.RunContinuationsAsynchronously));
}
