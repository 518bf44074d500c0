namespace Spsa.Rx;

/// <summary>The best answer so far, and what was learnt on the way.</summary>
public sealed record Answer
{
    internal Answer()
    {
    }

    /// <summary>The parameters: without noise the best point evaluated, and with noise the search's estimate.</summary>
    /// <remarks>If every evaluation failed, it is the start.</remarks>
    public Vec X { get; internal init; }

    /// <summary>
    /// The mean of fresh evaluations at <see cref="X"/>. Until the run ends, an estimate. NaN if there is none.
    /// </summary>
    public double Value { get; internal init; }

    /// <summary>
    /// The standard error of <see cref="Value"/>: 0 without noise, and NaN unless it comes from fresh evaluations.
    /// </summary>
    public double StandardError { get; internal init; }

    /// <summary>By how much it beats the start. It is measured when the run ends.</summary>
    public Improvement Improvement { get; internal init; } = Improvement.Unknown;

    /// <summary>How it stands with each of the options' requirements.</summary>
    public IReadOnlyList<RequirementResult> Requirements
    {
        get;
        internal init => field = new LanguageExt.Arr<RequirementResult>(value);
    } = [];

    /// <summary>How many of the options' instances <see cref="Value"/> was measured on. It is 0 until the run ends.</summary>
    public int InstancesCovered { get; internal init; }

    /// <summary>The evaluations that finished, including those that failed and those read from the journal.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>How many of them failed.</summary>
    public long Failed { get; internal init; }

    /// <summary>How many values were so wild that they were pulled in, or taken for failures.</summary>
    public long Tamed { get; internal init; }

    /// <summary>What went wrong in the latest failure, if there was one.</summary>
    public string? LastFailure { get; internal init; }

    /// <summary>How often the run went on from its journal's last answer, because the journal could not be replayed.</summary>
    public int FreshStarts { get; internal init; }

    /// <summary>Why the run ended.</summary>
    public StopReason Stop { get; internal init; }

    /// <summary>The standard deviation of one measurement, as learnt. NaN while it is unknown.</summary>
    public double Noise { get; internal init; }

    /// <summary>How far the probes now reach in each parameter, in its own units.</summary>
    public Vec Radius { get; internal init; }

    /// <summary>How far the last step moved the parameters: a root mean square, in units of their scales.</summary>
    public double StepLength { get; internal init; }

    /// <summary>Why the run ended, and what to do about it, for people.</summary>
    public string Message => Stop switch
    {
        StopReason.None => "The run is not finished.",
        StopReason.Budget => "The budget is spent. A larger one may improve the answer.",
        StopReason.Converged => "Converged: the answer stopped improving, also after a fresh start.",
        StopReason.Cancelled => "Cancelled. This is the best answer so far.",
        StopReason.Diverged => "Diverged: the value keeps improving as the parameters grow. Check the goal, or add bounds.",
        StopReason.KeepsFailing => $"The objective keeps failing. The last failure: {LastFailure}",
        StopReason.Target => "The target is reached, on fresh evaluations.",
        StopReason.Time => "The time is spent. More may improve the answer.",
        StopReason.Infeasible => $"Infeasible: no point was found that meets {Unmet}. This one came nearest. "
            + "Loosen the limit, or widen the bounds, or raise the budget.",
        _ => "No signal: the value moved no more than its noise, so this is the start. "
            + "Check that the objective uses its parameters, or raise their scales or the budget.",
    };

    /// <summary>How the answer compares with the start, for people.</summary>
    public string Verdict => Improvement switch
    {
        _ when Stop == StopReason.Infeasible => "The answer breaks a requirement, so its value is no guide.",
        _ when Rejected => "The search's answer failed or measured worse than the start, so this is the start.",
        _ when StartIsInfeasible => "The answer meets the requirements, and the start does not.",
        { Value: double.NaN } => "The answer was not measured against the start.",
        { IsSignificant: true } => "The answer is clearly better than the start.",
        { Value: > 0, StandardError: double.NaN } =>
            "The answer measured better than the start, but only once, so that may be noise.",
        _ => "The answer cannot be told from the start.",
    };

    /// <summary>Whether this is the start because the search's answer was worse.</summary>
    internal bool Rejected { get; init; }

    /// <summary>Whether the start was seen to break a requirement, so that its value is no standard.</summary>
    internal bool StartIsInfeasible { get; init; }

    private string Unmet =>
        string.Join(" and ", Requirements.Where(one => !one.IsMet).Select(one => $"'{one.Requirement.Text}'"));

    /// <summary>What was learnt of each parameter. Only a final answer has the curves.</summary>
    public IReadOnlyList<ParameterEffect> Effects { get; internal init => field = new LanguageExt.Arr<ParameterEffect>(value); } =
        [];

    /// <summary>A value, such as 0, that came again and again at random, far from all the others.</summary>
    /// <remarks>
    /// If it is better than they are, it was taken for a failure. A worse one may be an honest loss, and counts.
    /// </remarks>
    public double? FalseValue { get; internal init; }

    /// <summary>
    /// Whether parameter number <paramref name="index"/>, from 0, was seen to change the value. If not, noise may have hidden it.
    /// </summary>
    public bool Mattered(int index) => Effects[index].Verdict == EffectVerdict.Clear;
}
