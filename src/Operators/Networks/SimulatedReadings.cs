namespace Spsa.Rx;

/// <summary>What a simulation's time does while <c>MeasureFrom</c> waits for the readings of one probe.</summary>
/// <remarks>
/// A stream does not tell what drives it. If the agents have started streams on the virtual time, a reading is taken to come from
/// those, and the time goes on. Otherwise it is taken to come from another thread, and the time stands still.
/// </remarks>
internal sealed class SimulatedReadings(VirtualTime time, AwaitedUpdate update)
{
    private readonly int thread = Environment.CurrentManagedThreadId;

    /// <summary>Null unless a simulation is running an agent's update on this thread.</summary>
    public static SimulatedReadings? OfRunningUpdate() =>
        VirtualTime.Advancing is { Running: { } update } time ? new(time, update) : null;

    /// <summary>Call when a reading has not come at once.</summary>
    public void Await()
    {
        if (time.DrivesStreams && VirtualTime.Advancing == time && time.Running == update)
        {
            // A timer within the reading, as for settling, is not the end of the wait.
            update.LastScheduled = null;
            update.LetTimeGoOn();
        }
    }

    /// <summary>Whether a reading may go on from this thread. If not, it would race with the time, and the run fails.</summary>
    public bool Admits()
    {
        if (!time.DrivesStreams || VirtualTime.Advancing == time || Environment.CurrentManagedThreadId == thread)
        {
            return true;
        }

        time.Fault = new InvalidOperationException(
            "A reading of MeasureFrom came from another thread, while the simulation went on for a stream on node.Scheduler. "
            + "Take that reading with the asynchronous Measure, for which the time stands still.");
        return false;
    }
}
