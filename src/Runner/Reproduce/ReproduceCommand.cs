using System.CommandLine;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>spsa reproduce.</summary>
internal static class ReproduceCommand
{
    public static Command Create()
    {
        var names = new Argument<string[]>("EXPERIMENT")
        {
            Description = "Which to run. Default: all.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var full = new Option<bool>("--full") { Description = "Use the papers' sizes, which take much longer." };
        var controls = new Option<bool>("--controls")
        {
            Description = "Run deliberately wrong methods, which must fail the claims.",
        };
        var list = new Option<bool>("--list") { Description = "Name the experiments, and run none." };
        var seed = Flags.Seed();
        var output = Flags.Out("reproduce");
        var json = Flags.Json();
        var command = Flags.Command(
            "reproduce",
            "Run the papers' experiments again, and check their claims.",
            "spsa reproduce zig-zag --full",
            [full, controls, list, seed, output, json],
            names);
        command.SetAction((parsed, cancellation) =>
        {
            if (parsed.GetValue(list))
            {
                return Task.FromResult(List(parsed.GetValue(json)));
            }

            var complaints = new Complaints();
            var chosen = Choose(parsed.GetValue(names) ?? [], complaints);
            var empty = new ReproduceResult([], parsed.GetValue(seed) ?? 1, parsed.GetValue(full), parsed.GetValue(controls));
            return complaints.Or(() => "reproduce")
                .Bind(name => OutputFolder.Open(parsed.GetValue(output), name))
                .OrRefuse(folder => Run(chosen, empty, folder, parsed.GetValue(json), cancellation));
        });
        return command;
    }

    private static List<Experiment> Choose(string[] wanted, Complaints complaints)
    {
        var known = Experiment.All.Select(one => one.Name).ToList();
        foreach (var name in wanted.Except(known))
        {
            var suggestion = Spelling.Suggest(name, known);
            complaints.Add(new("spsa reproduce"), $"There is no experiment {Spelling.Quote(name)}. {suggestion}");
        }

        return [.. Experiment.All.Where(one => wanted.Length == 0 || wanted.Contains(one.Name))];
    }

    private static int List(bool json)
    {
        if (json)
        {
            var experiments = Experiment.All.Select(one => JsonOutput.Object([("name", one.Name), ("title", one.Title)]));
            JsonOutput.Print(new() { ["experiments"] = new JsonArray([.. experiments]) });
        }
        else
        {
            Console.WriteLine(string.Join(Environment.NewLine, Experiment.All.Select(one => $"{one.Name,-17}{one.Title}")));
        }

        return ExitStatus.Done;
    }

    private static async Task<int> Run(
        List<Experiment> chosen, ReproduceResult empty, OutputFolder folder, bool json, CancellationToken cancellation)
    {
        var trials = new TrialSettings(empty.Seed, empty.Full, empty.Controls);
        var done = new List<(Experiment Experiment, Findings Findings)>();
        try
        {
            foreach (var experiment in chosen)
            {
                Terminal.Say($"[{done.Count + 1}/{chosen.Count}] {empty.Heading(experiment)}");
                var findings = await Task.Run(() => experiment.Run(trials), cancellation).WaitAsync(cancellation);
                done.Add((experiment, findings));
            }
        }
        catch (OperationCanceledException) when (done.Count > 0)
        {
            Terminal.Say($"Interrupted: {done.Count} of {chosen.Count} experiments finished, and they are kept.");
        }

        var result = empty with { Done = done };
        try
        {
            Terminal.Result(json, result.ToJson, [result.Table()], result.Summary);
        }
        finally
        {
            result.Write(folder);
        }

        return done.Count < chosen.Count ? ExitStatus.Interrupted : result.Status;
    }
}
