using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>The options that state a tuning problem, whoever measures it.</summary>
/// <param name="timed">Whether the command has --max-time, which may stand in for a budget.</param>
internal sealed class ProblemFlags(bool timed)
{
    private readonly Option<string> start = new("--start")
    {
        Description = "The parameters and their first values, such as x=1,y=2.",
        HelpName = "LIST",
    };

    private readonly Option<string> file = new("--params")
    {
        Description = "A CSV file of name and start, and if you wish min, max, type, scale, choices and multiple_of. "
            + "Or a file of fishtest, OpenBench or weather-factory.",
        HelpName = "FILE",
    };

    private readonly Option<long?> seed = Flags.Seed();
    private readonly Option<long?> batch = Flags.Whole(
        "--batch", "Keep at least this many pairs open at once, so that the answer does not depend on --jobs.", 1, Limits.Batch);

    private readonly Option<string[]> constraints = new("--constraint")
    {
        Description = "A linear constraint, such as \"a + b + c == 1\" or \"a <= b\". Repeat for more.",
        HelpName = "TEXT",
    };

    private readonly Option<string> after = new("--after")
    {
        Description = "Begin from this journal's answer, with other bounds, parameters or program.",
        HelpName = "JOURNAL",
    };

    private readonly Option<bool> duel = new("--duel")
    {
        Description = "An evaluation compares two points, {plus.name} and {minus.name}, "
            + "and gives the first's value less the second's.",
    };

    private readonly Option<bool> untamed = new("--no-taming")
    {
        Description = "Let rare wild values count in full, for when they are the point.",
    };

    public Option<long?> Budget { get; } = Flags.Whole(
        "--budget",
        $"The most evaluations to spend. Required{(timed ? ", unless the run has a --max-time" : " in the first call")}.",
        1,
        Limits.Steps);

    public Option<string> Given { get; } = new("--given")
    {
        Description = "Earlier measurements: a table with a column for each parameter, and value. They cost no budget.",
        HelpName = "FILE",
    };

    public Option[] All => [start, file, Budget, seed, batch, constraints, after, Given, duel, untamed];

    /// <summary>The problem, or null if there are no sound parameters. It may be unsound after other complaints.</summary>
    public TuningProblem? Read(ParseResult parsed, Goal goal, string? journal, Complaints complaints, RunTerms terms)
    {
        var place = new Place($"spsa {parsed.CommandResult.Command.Name}");
        var (list, path) = (parsed.GetValue(start), parsed.GetValue(file));
        var earlier = Earlier(parsed, journal, complaints);
        complaints.Unless(
            list is null != path is null || (list is null && parsed.GetValue(after) is not null),
            place,
            "Give the parameters with either --start x=1,y=2 or --params FILE.csv.");
        complaints.Unless(
            parsed.GetValue(Budget) is not null || terms.MaxTime is not null,
            place,
            $"Give the most evaluations to spend, such as --budget 500{(timed ? ", or --max-time SECONDS" : "")}.");
        complaints.Unless(
            !parsed.GetValue(duel) || terms.Requirements.Length == 0,
            new("--require"),
            "A duel measures no single point, so it can meet no requirement. To limit the parameters, use --constraint.");
        if (ReadParameters(list, path, earlier, complaints) is not { } parameters)
        {
            return null;
        }

        var texts = parsed.GetValue(constraints) ?? [];
        var stated = texts.Select(text => ConstraintText.Read(text, parameters.Names, complaints)).OfType<LinearConstraint>();
        var inherits = (list ?? path) is null && texts.Length == 0;
        var options = new OptimizeOptions
        {
            Budget = parsed.GetValue(Budget) ?? Limits.Steps,
            Seed = parsed.GetValue(seed) ?? 1,
            Batch = (int)(parsed.GetValue(batch) ?? 1),
            Constraints = inherits ? earlier!.Options.Constraints : [.. stated],
            TameOutliers = !parsed.GetValue(untamed),
            Journal = journal,
        };
        options = terms.AddTo(options);
        Terminal.SayIf(
            earlier?.Options.Instances.Count > 0 && options.Instances.Count == 0,
            "--after: The earlier run had instances, and this one has none. To keep them, repeat its --instances.");
        foreach (var lost in earlier?.Options.Requirements.Except(options.Requirements) ?? [])
        {
            Terminal.Say($"--after: This run does not require {Spelling.Quote(lost.Text)}. To keep it, repeat its --require.");
        }

        bool IsKept(LinearConstraint old) => options.Constraints.Any(one => one with { Name = null } == old);
        if (earlier?.Options.Constraints.Count(old => !IsKept(old)) is > 0 and var dropped)
        {
            Terminal.Say($"--after: This run does not have {dropped} of the earlier one's constraints. "
                + "To keep one, repeat its --constraint.");
        }

        parameters = earlier is null ? parameters : EarlierAnswer.StartFrom(earlier, parameters, complaints);
        options = options with { Parameters = parameters.Parameters };
        if (earlier is not null
            && options.Validate(parameters.Start).IsFail
            && options.NearestFeasible(parameters.Start).Case is Vec nearest)
        {
            Terminal.Say("--after: That answer breaks a constraint, so the run begins from the nearest point that meets them.");
            parameters = parameters with { Start = nearest };
        }

        complaints.AddAll(options.Validate(parameters.Start).FailToSeq().Map(wrong => new Complaint(place, wrong)));
        return WithGiven(new(goal, parameters, options, parsed.GetValue(duel)), parsed, complaints);
    }

    /// <summary>The problem with the measurements of --given, if there are any.</summary>
    public TuningProblem WithGiven(TuningProblem problem, ParseResult parsed, Complaints complaints)
    {
        if (parsed.GetValue(Given) is not { } path)
        {
            return problem;
        }

        if (problem.Duels)
        {
            complaints.Add(new(Given.Name), "A run of duels takes no values of single points. Leave it out, or use --after.");
            return problem;
        }

        var table = TextFile.Read(path, Limits.GivenBytes)
            .Bind(source => GivenFile.Read(source, problem.Parameters, Terminal.Say, problem.Options));
        var given = complaints.Take<Evaluation[]>(table);
        var failed = given?.Count(one => one.Failure is not null) is > 0 and var count ? $", of which {count} failed" : "";
        Terminal.SayIf(given is not null, $"{path}: Earlier measurements: {given?.Length}{failed}.");
        return problem with { Options = problem.Options with { Given = given ?? [] } };
    }

    private static ParameterList? ReadParameters(string? list, string? path, JournalSnapshot? earlier, Complaints complaints)
    {
        if (list is not null)
        {
            return complaints.Take<ParameterList>(ParameterList.Parse(list));
        }

        if (path is not null)
        {
            return complaints.Take<ParameterList>(TextFile.Read(path).Bind(source => ParameterFile.Read(source, Terminal.Say)));
        }

        return earlier is null ? null : new(earlier.Options.Parameters, earlier.Start);
    }

    private JournalSnapshot? Earlier(ParseResult parsed, string? journal, Complaints complaints)
    {
        if (parsed.GetValue(after) is not { } path)
        {
            return null;
        }

        try
        {
            var earlier = JournalSnapshot.Read(path);
            var apart = journal is not { Length: > 0 } || Path.GetFullPath(journal) != Path.GetFullPath(path);
            complaints.Unless(apart, new("--after"), "That journal is only read. Give the new run a journal of its own.");
            return earlier;
        }
        catch (JournalException refused)
        {
            complaints.Add(new("--after"), refused.Message);
            return null;
        }
    }
}
