namespace Spsa.Rx;

/// <summary>One agent's update, for which virtual time stands still while it is in the hands of another thread.</summary>
/// <remarks>The update hands control back when it answers, or when it schedules work of its own on the virtual time.</remarks>
internal sealed class AwaitedUpdate(VirtualTime time)
{
    private TaskCompletionSource? handedBack;
    private int thread;
    private bool owed;

    /// <summary>Whether it has begun and not yet answered.</summary>
    public bool IsOpen { get; set; }

    /// <summary>The work that it scheduled last. Once that has run, nothing on the virtual time will carry it on.</summary>
    public object? LastScheduled { get; set; }

    /// <summary>Call before running a piece of the update on the time's thread.</summary>
    public void Enter() => (time.Running, thread, owed, handedBack) = (this, Environment.CurrentManagedThreadId, true, null);

    /// <summary>Call after it. Gives what the time now waits for, if anything.</summary>
    public Task? Leave()
    {
        thread = 0;
        time.Running = owed ? this : null;
        return time.Awaited = owed ? Signal().Task : null;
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

    private TaskCompletionSource Signal() => LazyInitializer.EnsureInitialized(ref handedBack, () => new(TaskCreationOptions.RunContinuationsAsynchronously));
}
