namespace Spsa.Rx;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>It has not.</summary>
    None,

    /// <summary>The budget is spent. A noisy run that goes well ends so.</summary>
    Budget,

    /// <summary>
    /// The objective has no noise, the answer stopped improving, and a fresh start from it found nothing better.
    /// </summary>
    Converged,

    /// <summary>It was cancelled.</summary>
    Cancelled,

    /// <summary>The objective keeps improving as the parameters run off to infinity.</summary>
    Diverged,

    /// <summary>Every recent evaluation failed.</summary>
    KeepsFailing,

    /// <summary>Moving the parameters changed the value no more than noise does, so the answer is the start.</summary>
    NoSignal,

    /// <summary>Fresh evaluations showed that the value has reached <see cref="OptimizeOptions.Target"/>.</summary>
    Target,

    /// <summary><see cref="OptimizeOptions.MaxTime"/> left no time for more.</summary>
    Time,

    /// <summary>No point was found that meets the requirements. The answer is the one that came nearest.</summary>
    Infeasible,
}
