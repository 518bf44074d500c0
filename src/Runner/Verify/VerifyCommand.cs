using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa verify.</summary>
internal static class VerifyCommand
{
    public static Command Create()
    {
        var seed = Flags.Seed();
        var json = Flags.Json();
        const string CasesHelp = "Cases for each law and operator; a slow law gets fewer. Default: 100.";
        var cases = Flags.Whole("--cases", CasesHelp, 1, Limits.Cases);
        var filter = new Option<string>("--filter")
        {
            Description = "Only the laws, or the operators, with this in their name.",
            HelpName = "TEXT",
        };
        var command = Flags.Command(
            "verify",
            "Check the laws of the theory on every built-in operator.",
            "spsa verify --filter zig-zag --cases 500",
            [seed, cases, filter, json]);
        command.SetAction(async (parsed, cancellation) =>
        {
            var word = parsed.GetValue(filter) ?? "";
            var laws = BuiltInOperators.All
                .Where(one => $"{one.Law.Name}\n{one.Operator}".Contains(word, StringComparison.OrdinalIgnoreCase))
                .ToList();
            if (laws.Count == 0)
            {
                var cause = $"No law or operator has {Spelling.Quote(word)} in its name.";
                return Terminal.Refuse([new(new("--filter"), $"{cause} Run spsa verify --cases 1 to list the laws.")]);
            }

            var chosenSeed = parsed.GetValue(seed) ?? 1;
            var caseCount = (int)(parsed.GetValue(cases) ?? 100);
            var results = await Terminal.WithProgress(progress =>
                Task.Run(() => LawResults.Run(laws, chosenSeed, caseCount, progress, cancellation)).WaitAsync(cancellation));
            Terminal.Result(parsed.GetValue(json), results.ToJson, [results.Table()], results.Summary);
            results.Failures.ToList().ForEach(Terminal.Say);
            return results.Status;
        });
        return command;
    }
}
