namespace Spsa.Rx.Runner;

/// <summary>How a run ended: settled, or the likely reason why not. Workers send the numbers, so they must stay.</summary>
internal enum Verdict
{
    Settled = 0,

    /// <summary>An objective could still clearly fall, and the run was on its way.</summary>
    StillMoving = 1,
}
