using System.Text.Json.Nodes;
using Spsa.Rx.Nats;

namespace Spsa.Rx.EndToEnd;

/// <summary>Choices, booleans, log-integers and multiples, from the file to the program and back.</summary>
public class ChoiceTests : ClusterWorkspace
{
    private const string Header = "name,start,min,max,type,choices,multiple_of\n";
    private const string Mixed = Header
        + "opt,-O2,,,choice,-O1 -O2 <b>$(id),\nfast,TRUE,,,bool,,\nn,8,1,512,logint,,\nheat,60,20,90,,,0.5";

    [SkippableFact]
    public void A_program_gets_labels_as_text_and_the_answer_reads_back()
    {
        NeedsUnix();
        string[] program =
            ["--", "sh", Write("f.sh", "echo \"$*\" >> calls; cat >> inputs; echo $3"), "{opt}", "{fast}", "{n}", "{heat}"];
        var file = Write("p.csv", Mixed);
        var result = Spsa(["minimize", "--params", file, "--budget", "30", "--journal", "j", "--json", .. program]).Json;
        var inputs = Read("inputs").Trim().Split('\n').Select(line => JsonNode.Parse(line)!);
        var spelt = inputs.Select(input =>
            $"{(string)input["opt"]!} {(string)input["fast"]!} {(long)input["n"]!} {input["heat"]}");
        Assert.Equal(spelt, Read("calls").Trim().Split('\n'));
        Assert.All(spelt, call => Assert.Matches(@"^(-O1|-O2|<b>\$\(id\)) (true|false) \d+ \d+(\.5)?$", call));
        Assert.DoesNotContain("<b>", Read("spsa-results/minimize/report.html"));
        Assert.Equal(result.ToJsonString(), Spsa("status", "j", "--json").Json.ToJsonString());

        Spsa("ask", "k", "--goal", "minimize", "--budget", "9", "--params", "spsa-results/minimize/answer.csv").Ends(0);
        var (first, second) = (JournalSnapshot.Read(Path.Combine(Folder, "j")), JournalSnapshot.Read(Path.Combine(Folder, "k")));
        Assert.Equal(first.Options.Parameters, second.Options.Parameters);
        Assert.Equal(first.Answer.X, second.Start);
    }

    [Fact]
    public void A_formula_gets_the_place_and_a_later_run_begins_from_the_same_label()
    {
        string[] Command(string labels, params string[] more) =>
            ["minimize", "--params", Write("p.csv", $"{Header}c,b,,,choice,{labels},"), "--formula", "c", "--json", .. more];
        var run = Spsa(Command("a b", "--budget", "40", "--journal", "old")).Ends(0);
        Assert.Equal(("a", 0), ((string)run.Parsed["x"]!["c"]!, (double)run.Parsed["value"]!));
        Assert.DoesNotContain("bound", run.Errors);
        Spsa(Command("z b a", "--budget", "1", "--after", "old", "--journal", "new")).Ends(0);
        Assert.Equal(Vec.Of(2), JournalSnapshot.Read(Path.Combine(Folder, "new")).Start);
        Assert.Contains("Without that answer's label", Spsa(Command("z b", "--budget", "1", "--after", "old")).Ends(0).Errors);
    }

    [SkippableFact]
    public void A_worker_gets_the_labels_and_spells_out_only_plain_ones()
    {
        Server();
        Worker("q", "--", "sh", "-c", "echo $0 >> calls; echo 1", "{c}");
        Child With(string labels) => Spsa(
            "minimize", "--params", Write("p.csv", $"{Header}c,-O2,,,choice,{labels},"),
            "--budget", "1", "--nats", Url, "--queue", "q");
        With("-O2").Ends(0);
        Assert.Contains("does not put the label 'a;b'", With("-O2 a;b").Ends(1).Errors);
        Assert.Equal("-O2\n", Read("calls"));
    }

    [SkippableFact]
    public async Task Only_a_job_with_choices_is_unfit_for_a_worker_that_knows_none()
    {
        Server();
        await using var connection = Connect();
        await using var coordinator = await Coordinator.JoinAsync(connection, "q");
        using var stop = new CancellationTokenSource(Child.Patience);
        var worker = await Nats.Worker.JoinAsync(connection, "q");

        // Such a worker drops a job that has not as many flags as names.
        static bool Fits(JsonObject job) => job["whole"]!.AsArray().Count == job["names"]!.AsArray().Count;
        static Task<JsonObject> Judge(JsonObject job, CancellationToken _) =>
            Task.FromResult(new JsonObject { ["value"] = Fits(job) ? 1 : -1 });
        var serving = worker.ServeAsync<JsonObject, JsonObject>("evaluation", _ => true, Judge, stop.Token);
        Assert.Equal(1, await coordinator.Objective([new("n") { Type = ParameterType.LogWhole }])([2], 1, stop.Token));
        Assert.Equal(-1, await coordinator.Objective([Parameter.Bool("fast")])([1], 1, stop.Token));
        await stop.CancelAsync();
        await serving;
    }
}
