namespace Spsa.Rx;

public static partial class Copies
{
    /// <summary>A copy with the given properties changed.</summary>
    public static OptimizeOptions With(
        this OptimizeOptions options,
        long? budget = null,
        Seed? seed = null,
        IReadOnlyList<Parameter>? parameters = null,
        IReadOnlyList<LinearConstraint>? constraints = null,
        int? batch = null,
        int? jobs = null,
        int? overlap = null,
        bool? tameOutliers = null,
        Func<SearchContext, IObservable<Iterate>>? pipeline = null,
        string? journal = null,
        string? objectiveName = null,
        IReadOnlyList<Evaluation>? given = null,
        Action<Evaluation>? onEvaluation = null,
        IReadOnlyList<Requirement>? requirements = null,
        IReadOnlyList<string>? instances = null,
        double? target = null,
        TimeSpan? maxTime = null,
        TimeProvider? timeProvider = null)
    {
        // Only what is given is set, since the default overlap follows the other options.
        var copy = Require.NotNull(options);
        copy = budget is null ? copy : copy with { Budget = budget.Value };
        copy = seed is null ? copy : copy with { Seed = seed.Value };
        copy = parameters is null ? copy : copy with { Parameters = parameters };
        copy = constraints is null ? copy : copy with { Constraints = constraints };
        copy = batch is null ? copy : copy with { Batch = batch.Value };
        copy = jobs is null ? copy : copy with { Jobs = jobs.Value };
        copy = overlap is null ? copy : copy with { Overlap = overlap.Value };
        copy = tameOutliers is null ? copy : copy with { TameOutliers = tameOutliers.Value };
        copy = pipeline is null ? copy : copy with { Pipeline = pipeline };
        copy = journal is null ? copy : copy with { Journal = journal };
        copy = objectiveName is null ? copy : copy with { ObjectiveName = objectiveName };
        copy = given is null ? copy : copy with { Given = given };
        copy = onEvaluation is null ? copy : copy with { OnEvaluation = onEvaluation };
        copy = requirements is null ? copy : copy with { Requirements = requirements };
        copy = instances is null ? copy : copy with { Instances = instances };
        copy = target is null ? copy : copy with { Target = target };
        copy = maxTime is null ? copy : copy with { MaxTime = maxTime };
        copy = timeProvider is null ? copy : copy with { TimeProvider = timeProvider };
        return copy;
    }

    /// <summary>A copy with the given properties changed.</summary>
    public static OnlineOptions With(
        this OnlineOptions options,
        Vec? reach = null,
        IReadOnlyList<Parameter>? parameters = null,
        Seed? seed = null) =>
        Require.NotNull(options) with
        {
            Reach = reach ?? options.Reach,
            Parameters = parameters ?? options.Parameters,
            Seed = seed ?? options.Seed,
        };

    /// <summary>A copy with the given properties changed.</summary>
    public static Parameter With(
        this Parameter parameter,
        string? name = null,
        double? min = null,
        double? max = null,
        ParameterType? type = null,
        double? scale = null,
        double? multipleOf = null) =>
        Require.NotNull(parameter) with
        {
            Name = name ?? parameter.Name,
            Min = min ?? parameter.Min,
            Max = max ?? parameter.Max,
            Type = type ?? parameter.Type,
            Scale = scale ?? parameter.Scale,
            MultipleOf = multipleOf ?? parameter.MultipleOf,
        };

    /// <summary>A copy with the given properties changed.</summary>
    public static Agent With(
        this Agent agent,
        Vec? start = null,
        Func<Node, IObservable<Iterate>>? pipeline = null,
        Clock? clock = null,
        long? join = null,
        long? crash = null,
        Func<Node, IObservable<Iterate>, IObservable<Vec>>? sends = null) =>
        Require.NotNull(agent) with
        {
            Start = start ?? agent.Start,
            Pipeline = pipeline ?? agent.Pipeline,
            Clock = clock ?? agent.Clock,
            Join = join ?? agent.Join,
            Crash = crash ?? agent.Crash,
            Sends = sends ?? agent.Sends,
        };

    /// <summary>A copy with the given properties changed.</summary>
    public static Experimenter With(
        this Experimenter agent,
        Vec? start = null,
        Timing? timing = null,
        Func<Station, IObservable<Iterate>>? pipeline = null) =>
        Require.NotNull(agent) with
        {
            Start = start ?? agent.Start,
            Timing = timing ?? agent.Timing,
            Pipeline = pipeline ?? agent.Pipeline,
        };

    /// <summary>A copy with the given properties changed.</summary>
    public static Network With(
        this Network network,
        IReadOnlyList<Agent>? agents = null,
        Channel? channel = null,
        Func<Link, Channel?>? channelOf = null,
        bool? symmetric = null,
        long? forgetAfter = null,
        Patience? patience = null,
        Seed? seed = null,
        int? threads = null) =>
        Require.NotNull(network) with
        {
            Agents = agents ?? network.Agents,
            Channel = channel ?? network.Channel,
            ChannelOf = channelOf ?? network.ChannelOf,
            Symmetric = symmetric ?? network.Symmetric,
            ForgetAfter = forgetAfter ?? network.ForgetAfter,
            Patience = patience ?? network.Patience,
            Seed = seed ?? network.Seed,
            Threads = threads ?? network.Threads,
        };
}
