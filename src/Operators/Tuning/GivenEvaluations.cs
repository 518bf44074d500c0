using static System.FormattableString;

namespace Spsa.Rx;

/// <summary>Checks measurements that the run did not ask for.</summary>
internal static class GivenEvaluations
{
    public const string NotInDuels = "A run of duels takes no measurements of single points. Leave them out.";

    private const int Most = 100_000;
    private const int FaultsShown = 20;

    public static IEnumerable<string?> Complaints(OptimizeOptions options, IReadOnlyList<Parameter> parameters)
    {
        var (given, duels) = (options.Given, options.Duels);
        var instances = given.Count == 0 ? [] : options.Instances.ToHashSet();
        var faults =
            from one in given.Index()
            let fault = Fault(one.Item, options.Requirements, instances) ?? Fault(one.Item.X, parameters)
            where fault is not null
            select Invariant($"Given[{one.Index}]: {fault}");
        return
        [
            duels && given.Count > 0 ? NotInDuels : null,
            given.Count <= Most ? null : Invariant($"There are {given.Count:N0} given measurements. Give at most {Most:N0}."),
            .. faults.Take(FaultsShown),
        ];
    }

    /// <summary>Why nothing can be learnt from a point, or null. One beyond the bounds or off the multiples is fine.</summary>
    public static string? Fault(Vec x, IReadOnlyList<Parameter> parameters) => x.Length == parameters.Count
        ? parameters.Select((parameter, i) => Fault(x[i], parameter)).FirstOrDefault(fault => fault is not null)
        : Invariant($"The point has {x.Length} numbers, but there are {parameters.Count} parameters. Give one for each.");

    /// <summary>The measurement as it is kept: marked, and with either a finite value or a failure.</summary>
    /// <remarks>Outputs and an instance are left out if the run has no use for them.</remarks>
    public static Evaluation Marked(Evaluation given, OptimizeOptions options)
    {
        var failure = given.Failure ?? Evaluation.Of(given.X, given.Value).Failure;
        var duration = given.Duration is { TotalDays: >= 0 and <= 1e6 } ? given.Duration : null;
        var value = failure is null ? given.Value : double.NaN;
        return given with
        {
            Value = value,
            Failure = failure,
            Duration = duration,
            Outputs = failure is null && options.Requirements.Count > 0 ? given.Outputs : default,
            Instance = options.Instances.Count > 0 ? given.Instance : null,
            IsGiven = true,
        };
    }

    /// <summary>Those that are not among the stored ones. Each stored one accounts for one, so true repeats are kept.</summary>
    public static List<Evaluation> Beyond(IReadOnlyList<Evaluation> given, IEnumerable<Evaluation> stored)
    {
        static (Vec, string?, double, Vec) Key(Evaluation one) => (one.X, one.Instance, one.Value, one.Outputs);
        var counts = given.Count == 0 ? [] : stored.CountBy(Key).ToDictionary();
        bool IsStored(Evaluation one) => counts.ContainsKey(Key(one)) && counts[Key(one)]-- > 0;
        return [.. given.Where(one => !IsStored(one))];
    }

    private static string? Fault(Evaluation one, IReadOnlyList<Requirement> requirements, HashSet<string> instances) => one switch
    {
        { Against.Length: > 0 } => "It is a duel. Give only single points.",
        { Instance: { } name } when instances.Count > 0 && !instances.Contains(name) =>
            $"'{name}' is not one of the instances. Name one of them, or none for a mean over all.",
        { Failure: null } when double.IsFinite(one.Value) && requirements.Count > 0 =>
            Evaluation.Of(one.X, new(one.Value, one.Outputs), requirements).Failure,
        _ => null,
    };

    private static string? Fault(double x, Parameter parameter)
    {
        var isPlace = double.IsInteger(x) && x >= 0 && x < parameter.Choices.Count;
        var cure = parameter switch
        {
            _ when !(Math.Abs(x) <= 1e150) => "Give a finite number, of size 1e150 at most.",
            { IsLogScaled: true } when x <= 0 => "It is log-scaled, so give a number above 0.",
            { Type: ParameterType.Choice } when !isPlace => "Give the place of one of its choices, from 0.",
            _ => null,
        };
        return cure is null ? null : Invariant($"'{parameter.Name}' is {x}. {cure}");
    }
}
