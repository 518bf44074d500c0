using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>What a run is averaged over, what its answer must meet, and when it stops early.</summary>
internal sealed record RunTerms(string[] Instances, RequirementText[] Requirements, double? Target, TimeSpan? MaxTime)
{
    public OptimizeOptions AddTo(OptimizeOptions options) => options with
    {
        Instances = Instances,
        Requirements = [.. Requirements.Select(one => one.Requirement)],
        Target = Target,
        MaxTime = MaxTime,
    };
}

/// <summary>The options that state <see cref="RunTerms"/>.</summary>
internal sealed class RunFlags
{
    private readonly Option<string> instances = new("--instances")
    {
        Description = "One name on each line. Each evaluation has one as its {instance}, and the goal is the mean over them.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> requirements = new("--require")
    {
        Description = "A limit on the mean of a formula in the numbers read and the parameters, such as \"psnr >= 37\". "
            + "Repeat for more.",
        HelpName = "TEXT",
    };

    private readonly Option<double?> target = Flags.Real(
        "--target",
        "VALUE",
        "Stop once fresh evaluations show that the value is this good. In duels it is the lead over the start.",
        new(double.IsFinite, "a finite number"));

    private readonly Option<double?> maxTime = Flags.Real(
        "--max-time",
        "SECONDS",
        "Stop in time to confirm the answer by then. Whatever still runs then is ended.",
        new(value => value is >= 0.001 and <= 4e6, "seconds, from 0.001 to 4e6"));

    public Option[] All => [instances, requirements, target, maxTime];

    /// <summary>Those that a journal keeps, and so hold from one call of ask or tell to the next.</summary>
    public Option[] Journalled => [instances, requirements];

    public bool HasInstances(ParseResult parsed) => parsed.GetValue(instances) is not null;

    public RunTerms Read(ParseResult parsed, Complaints complaints)
    {
        var names = parsed.GetValue(instances) is { } path ? complaints.Take<string[]>(ReadInstances(path)) : null;
        var texts = (parsed.GetValue(requirements) ?? []).Distinct();
        return new(
            names ?? [],
            [.. texts.Select(text => RequirementText.Read(text, complaints)).OfType<RequirementText>()],
            parsed.GetValue(target),
            parsed.GetValue(maxTime) is { } seconds ? TimeSpan.FromSeconds(seconds) : null);
    }

    private static LanguageExt.Validation<Complaint, string[]> ReadInstances(string path) =>
        TextFile.Read(path, Limits.InstanceBytes).Bind(source => InstanceFile.Read(source, Terminal.Say));
}
