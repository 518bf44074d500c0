namespace Spsa.Rx.Nats;

/// <summary>A point that a worker is to evaluate.</summary>
/// <param name="X">The point.</param>
/// <param name="Seed">A seed for the experiment's own randomness.</param>
/// <param name="Parameters">The name of each coordinate, and whether it is whole. Bounds and scales do not travel.</param>
/// <param name="Timeout">How long the run allows for it, if there is a limit.</param>
public sealed record EvaluationJob(Vec X, Seed Seed, IReadOnlyList<Parameter> Parameters, TimeSpan? Timeout);

/// <summary>An <see cref="EvaluationJob"/> as it travels.</summary>
internal sealed record EvaluationMessage(double[] X, ulong Seed, string[] Names, bool[] Whole, double? Seconds = null)
{
    public const string Kind = "evaluation";

    public bool IsSound => X.Length > 0 && Names.Length == X.Length && Whole.Length == X.Length && Seconds is null or (> 0 and <= 4e6)
        && X.Index().All(x => Whole[x.Index] ? double.IsInteger(x.Item) : double.IsFinite(x.Item))
        && Names.OfType<string>().Distinct().Count() == X.Length;

    public EvaluationJob ToJob() => new(
        X,
        new(Seed),
        [.. Names.Select((name, i) => new Parameter(name) { Type = Whole[i] ? ParameterType.Whole : ParameterType.Real })],
        Seconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null);
}

/// <summary>An evaluation's result as it travels.</summary>
internal sealed record ValueMessage(double Value);
