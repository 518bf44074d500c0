namespace Spsa.Rx.Runner;

/// <summary>How a run ended: settled, or the likely reason why not. Workers send the numbers, so they must stay.</summary>
internal enum RunVerdict
{
    Settled = 0,

    /// <summary>An objective could still clearly fall, and the run was on its way.</summary>
    StillMoving = 1,

    /// <summary>It could, and the run had all but stopped, under a gain of the scenario's.</summary>
    StalledOnGivenGain = 2,

    /// <summary>The same, under automatic gains.</summary>
    Stalled = 3,

    /// <summary>The run swung widely about the optimum, or moved away from it.</summary>
    Unsteady = 4,

    /// <summary>Agents that should agree did not.</summary>
    Apart = 5,

    /// <summary>Averaging agents agreed, but not on the mean of their starts.</summary>
    WrongMean = 6,
}
