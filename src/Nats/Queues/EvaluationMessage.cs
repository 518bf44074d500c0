namespace Spsa.Rx.Nats;

/// <summary>An <see cref="EvaluationJob"/> as it travels.</summary>
/// <remarks>
/// A worker drops what it could only misread. A duel's two points lie end to end, which is too long for one that knows no duels.
/// A job with choices has <c>Types</c> and an empty <c>Whole</c>, which is too short for one that knows no choices.
/// A job with an instance or requirements has its numbers in <c>Trial</c>, and so none for one that knows neither.
/// </remarks>
internal sealed record EvaluationMessage(
    double[] X,
    ulong Seed,
    string[] Names,
    bool[] Whole,
    double? Seconds = null,
    bool Duel = false,
    TypeMessage[]? Types = null,
    TrialMessage? Trial = null)
{
    public const string Kind = "evaluation";

    public bool IsSound => Points.Length > 0
        && Points.Length == (Duel ? 2 : 1) * Names.Length
        && (Types?.Length ?? Whole.Length) == Names.Length
        && Seconds is null or (> 0 and <= 4e6)
        && Trial?.Requirements.Contains(null) != true
        && Points.Index().All(x => TypeOf(x.Index % Names.Length).Allows(x.Item))
        && Names.OfType<string>().Distinct().Count() == Names.Length;

    private double[] Points => Trial?.X ?? X;

    /// <summary>A job for these parameters, which still lacks its point.</summary>
    public static EvaluationMessage For(IReadOnlyList<Parameter> parameters, TimeSpan? timeout)
    {
        var hasChoices = parameters.Any(one => one.Choices.Count > 0);
        bool[] whole = hasChoices ? [] : [.. parameters.Select(one => one.IsWhole)];
        TypeMessage[]? types = hasChoices ? [.. parameters.Select(one => new TypeMessage(one.IsWhole, [.. one.Choices]))] : null;
        return new([], 0, [.. parameters.Select(one => one.Name)], whole, timeout?.TotalSeconds, Types: types);
    }

    /// <summary>The job, with what it lacked.</summary>
    public EvaluationMessage Asking(Vec x, Vec against, Seed seed, string? instance, string[] requirements)
    {
        var job = this with { Seed = seed.Value, Duel = against.Length > 0 };
        return instance is null && requirements.Length == 0
            ? job with { X = [.. x, .. against] }
            : job with { Trial = new([.. x, .. against], requirements, instance) };
    }

    public EvaluationJob ToJob() => new(
        Points[..Names.Length],
        new(Seed),
        [.. Names.Select((name, i) => TypeOf(i).Named(name))],
        Seconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null)
    { Against = Points[Names.Length..], Instance = Trial?.Instance, Requirements = Trial?.Requirements ?? [] };

    private TypeMessage TypeOf(int index) => Types is null ? new(Whole[index], []) : Types[index];
}

/// <summary>A job's numbers, with the requirements' texts and the instance, as they travel.</summary>
internal sealed record TrialMessage(double[] X, string[] Requirements, string? Instance = null);

/// <summary>What values a coordinate takes, as that travels.</summary>
internal sealed record TypeMessage(bool Whole, string[] Choices)
{
    public bool Allows(double x)
    {
        var isNumber = Whole ? double.IsInteger(x) : double.IsFinite(x);
        return isNumber && (Choices.Length == 0 || Named("").Validate(x).IsSuccess);
    }

    public Parameter Named(string name) => Choices.Length > 0
        ? Parameter.Choice(name, Choices)
        : new(name) { Type = Whole ? ParameterType.Whole : ParameterType.Real };
}

/// <summary>An evaluation's result as it travels.</summary>
/// <remarks>The run judges the outputs, as it does those of an objective of its own.</remarks>
internal sealed record ValueMessage(double Value, double[]? Outputs = null)
{
    public static ValueMessage Of(Observation outcome) => double.IsFinite(outcome.Value)
        ? new(outcome.Value, outcome.Outputs.Length > 0 ? [.. outcome.Outputs] : null)
        : throw new JobFailedException(FormattableString.Invariant($"The value was {outcome.Value}."));

    public Observation ToOutcome() => new(Value, [.. Outputs ?? []]);
}
