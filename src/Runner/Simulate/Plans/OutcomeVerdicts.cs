namespace Spsa.Rx.Runner;

/// <summary>Reads the engine's number for a cause as the tool's verdict.</summary>
internal static class OutcomeVerdicts
{
    extension(RunOutcome outcome)
    {
        public RunVerdict Verdict => (RunVerdict)outcome.Cause;
    }
}
