using System.CommandLine;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>spsa reproduce.</summary>
internal static class ReproduceCommand
{
    public static Command Create()
    {
        var names = new Argument<string[]>("EXPERIMENT") { Description = "Which to run. Default: all.", Arity = ArgumentArity.ZeroOrMore };
        var full = new Option<bool>("--full") { Description = "Use the papers' sizes, which take much longer." };
        var controls = new Option<bool>("--controls") { Description = "Run deliberately wrong methods, which must fail the claims." };
        var list = new Option<bool>("--list") { Description = "Name the experiments, and run none." };
        var (seed, output, json) = (Flags.Seed(), Flags.Out("reproduce"), Flags.Json());
        var command = Flags.Command("reproduce", "Run the papers' experiments again, and check their claims.", "spsa reproduce zig-zag --full", [full, controls, list, seed, output, json], names);
        command.SetAction((parsed, cancellation) =>
        {
            if (parsed.GetValue(list))
            {
                return Task.FromResult(List(parsed.GetValue(json)));
            }

            var (wanted, known, complaints) = (parsed.GetValue(names) ?? [], Experiment.All.Select(one => one.Name).ToList(), new Complaints());
            foreach (var name in wanted.Except(known))
            {
                complaints.Add(new("spsa reproduce"), $"There is no experiment {Spelling.Quote(name)}. {Spelling.Suggest(name, known)}");
            }

            var chosen = Experiment.All.Where(one => wanted.Length == 0 || wanted.Contains(one.Name)).ToList();
            return complaints.Or(() => 0).Bind(_ => OutputFolder.Open(parsed.GetValue(output), "reproduce")).OrRefuse(folder =>
                Run(chosen, parsed.GetValue(seed) ?? 1, parsed.GetValue(full), parsed.GetValue(controls), folder, parsed.GetValue(json), cancellation));
        });
        return command;
    }

    private static int List(bool json)
    {
        if (json)
        {
            JsonOutput.Print(new() { ["experiments"] = new JsonArray([.. Experiment.All.Select(one => JsonOutput.Object([("name", one.Name), ("title", one.Title)]))]) });
        }
        else
        {
            Console.WriteLine(string.Join(Environment.NewLine, Experiment.All.Select(one => $"{one.Name,-17}{one.Title}")));
        }

        return ExitStatus.Done;
    }

    private static async Task<int> Run(List<Experiment> chosen, long seed, bool full, bool controls, OutputFolder folder, bool json, CancellationToken cancellation)
    {
        var done = new List<(Experiment Experiment, Findings Findings)>();
        try
        {
            foreach (var experiment in chosen)
            {
                Terminal.Say($"[{done.Count + 1}/{chosen.Count}] {experiment.Title}{(controls ? $". Control: {experiment.Control}" : "")}");
                done.Add((experiment, await Task.Run(() => experiment.Run(new(seed, full, controls)), cancellation).WaitAsync(cancellation)));
            }
        }
        catch (OperationCanceledException) when (done.Count > 0)
        {
            Terminal.Say($"Interrupted: {done.Count} of {chosen.Count} experiments finished, and they are kept.");
        }

        var result = new ReproduceResult(done, seed, full, controls);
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
