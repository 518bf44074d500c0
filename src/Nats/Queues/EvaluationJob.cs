namespace Spsa.Rx.Nats;

/// <summary>A point that a worker is to evaluate.</summary>
/// <param name="X">The point.</param>
/// <param name="Seed">A seed for the experiment's own randomness.</param>
/// <param name="Parameters">The name of each coordinate, and whether it is whole. Bounds and scales do not travel.</param>
/// <param name="Timeout">How long the run allows for it, if there is a limit.</param>
public sealed record EvaluationJob(Vec X, Seed Seed, IReadOnlyList<Parameter> Parameters, TimeSpan? Timeout)
{
    /// <summary>For a duel, the second point: what is wanted is the value at <see cref="X"/> less that here. Otherwise empty.</summary>
    public Vec Against { get; init; }
}

/// <summary>An <see cref="EvaluationJob"/> as it travels. A duel's two points lie end to end, so a worker that knows no duels drops it.</summary>
internal sealed record EvaluationMessage(double[] X, ulong Seed, string[] Names, bool[] Whole, double? Seconds = null, bool Duel = false)
{
    public const string Kind = "evaluation";

    public bool IsSound => X.Length > 0 && X.Length == (Duel ? 2 : 1) * Names.Length && Whole.Length == Names.Length && Seconds is null or (> 0 and <= 4e6)
        && X.Index().All(x => Whole[x.Index % Names.Length] ? double.IsInteger(x.Item) : double.IsFinite(x.Item))
        && Names.OfType<string>().Distinct().Count() == Names.Length;

    public EvaluationJob ToJob() => new(
        X[..Names.Length],
        new(Seed),
        [.. Names.Select((name, i) => new Parameter(name) { Type = Whole[i] ? ParameterType.Whole : ParameterType.Real })],
        Seconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null)
    { Against = X[Names.Length..] };
}

/// <summary>An evaluation's result as it travels.</summary>
internal sealed record ValueMessage(double Value);
