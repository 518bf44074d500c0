namespace Spsa.Rx;

/// <summary>Measures a search's answer afresh.</summary>
internal interface IConfirmation
{
    /// <summary>What it has found, once its rounds have ended.</summary>
    Confirmed Result { get; }

    /// <summary>The rounds to evaluate. Each must be complete, and counted, before the next is taken.</summary>
    IEnumerable<Round> Rounds();
}

/// <summary>A point that a confirmation asks for.</summary>
/// <param name="X">The point.</param>
/// <param name="Group">Those of a round that have the same share a seed.</param>
internal readonly record struct Replicate(Vec X, int Group)
{
    public Vec Against { get; init; }

    public string? Instance { get; init; }

    /// <summary>Whether its group keeps its seed from round to round.</summary>
    public bool KeepsSeed { get; init; }
}

/// <summary>The outcome of a confirmation, with values that are to be minimised.</summary>
/// <param name="X">The point to return.</param>
/// <param name="Value">Its value.</param>
/// <param name="Improvement">Its lead over the start.</param>
/// <param name="Findings">What the search has shown of each parameter.</param>
internal sealed record Confirmed(Vec X, SampleMean Value, Improvement Improvement, Findings Findings)
{
    /// <summary>Whether the search's answer failed or measured worse than the start.</summary>
    public bool Rejected { get; init; }

    public bool NoSignal { get; init; }

    /// <summary>Whether everything failed, at the start too, and more often than the search's failures can explain.</summary>
    public bool Broken { get; init; }

    /// <summary>How far each output lies beyond its limit.</summary>
    public IReadOnlyList<SampleMean> Excesses { get; init; } = [];

    public bool StartIsInfeasible { get; init; }

    /// <summary>Whether it gave no value on an instance that it was tried on, so that its value may flatter it.</summary>
    public bool FailsOnInstance { get; init; }

    public int InstancesCovered { get; init; }

    public bool IsFeasible => AreMet(Excesses);

    public static bool AreMet(IEnumerable<SampleMean> excesses) =>
        excesses.All(excess => !excess.IsShownPositive && RequirementResult.IsWithin(excess.Mean, excess.StandardError));
}
