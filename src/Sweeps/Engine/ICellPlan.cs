namespace Spsa.Rx.Sweeps;

/// <summary>One combination of a sweep's settings, ready to run.</summary>
internal interface ICellPlan
{
    long Steps { get; }

    int Runs { get; }

    /// <summary>That of its first run.</summary>
    RunLayout Layout { get; }

    /// <summary>A run, by its number from 0.</summary>
    IRunPlan Run(int number, CancellationToken cancellation);

    /// <summary>Adds to the report whatever else there is to show of the point at which the first run ended.</summary>
    Report AddAnswer(Report page, Vec x);
}
