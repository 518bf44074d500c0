using System.Globalization;
using System.Text.Json.Nodes;

namespace Spsa.Rx.EndToEnd;

/// <summary>status, ask, tell and --after.</summary>
public class JournalCommandTests : Workspace
{
    [SkippableFact]
    public void Status_reads_a_running_a_stopped_and_a_finished_journal_and_the_report_follows_the_run()
    {
        NeedsUnix();
        var hold = "while [ $(cat calls | wc -l) -ge 20 ] && [ ! -e go ]; do touch held; sleep 0.05; done\n";
        var script = Write("f.sh", hold + TuneTests.Bowl);
        string[] program = ["--", "sh", script, "{x}", "{y}", "{seed}"];
        string[] command = ["minimize", "--start", "x=5,y=5", "--budget", "60", "--journal", "j", "--json", .. program];
        var run = Start(command);
        Until(() => File.Exists(Path.Combine(Folder, "held")));
        Until(() => File.Exists(Path.Combine(Folder, "spsa-results/minimize/report.html")));
        Until(() => Read("spsa-results/minimize/report.html").Contains("Running: 20 of 60"));
        string[] parts = ["http-equiv=\"refresh\"", " left", "<polyline"];
        Assert.All(parts, part => Assert.Contains(part, Read("spsa-results/minimize/report.html")));
        var running = Spsa("status", "j", "--json").Json;
        Assert.Equal(("running", 20), ((string)running["stop"]!, (int)running["evaluations"]!));

        var stopped = run.Signal("INT").Ends(130).Parsed;
        var before = Read("j");
        var read = Spsa("status", "j", "--json").Json;
        Assert.Equal(("cancelled", stopped["x"]!.ToJsonString()), ((string)read["stop"]!, read["x"]!.ToJsonString()));
        Assert.Equal(before, Read("j"));

        Write("go", "");
        Assert.Equal(Spsa(command).Ends(0).Output, Spsa("status", "j", "--json", "--out", "copy").Ends(0).Output);
        Assert.Equal(Read("spsa-results/minimize/answer.csv"), Read("copy/answer.csv"));
        Assert.DoesNotContain("refresh", Read("spsa-results/minimize/report.html"));
        Assert.Contains("no such journal", Spsa("status", "none").Ends(2).Errors);
    }

    [Fact]
    public void Values_told_at_once_by_hand_give_the_answer_of_a_run()
    {
        static string Negated(JsonNode question) => ((JsonNode)(-(double)question["x"]!["x"]!)).ToJsonString();
        string[] problem = ["--start", "x=1", "--budget", "10", "--json"];
        var questions = Spsa(["ask", "j", "--goal", "maximize", .. problem]).Json["questions"]!.AsArray();
        var (first, firstValue) = ((string)questions[0]!["id"]!, Negated(questions[0]!));
        for (; questions.Count > 0; questions = Spsa("ask", "j", "--json").Json["questions"]!.AsArray())
        {
            questions.Select(one => Start("tell", "j", (string)one!["id"]!, Negated(one))).ToList().ForEach(tell => tell.Ends(0));
        }

        var automatic = Spsa(["maximize", "--formula", "-x", .. problem]).Ends(0);
        Assert.Equal(automatic.Output, Spsa("status", "j", "--json").Ends(0).Output);
        Assert.Contains($"was already told, as {firstValue}", Spsa("tell", "j", first, "failed").Ends(2).Errors);
        Assert.Contains("There is no experiment 'r99q1'", Spsa("tell", "j", "r99q1", "1").Ends(2).Errors);
        Assert.Contains("'1,5' is no value", Spsa("tell", "j", first, "1,5").Ends(2).Errors);
        Spsa("tell", "j", (string)Spsa("ask", "j", "--budget", "30", "--json").Json["questions"]![0]!["id"]!, "failed").Ends(0);
    }

    [Fact]
    public void Experiments_are_listed_with_the_digits_that_tell_them_apart()
    {
        var parameters = Write("p.csv", "name,start,type,scale\nn,433920000,int,20\nf,433920000,real,20");
        var listed = Spsa("ask", "j", "--goal", "minimize", "--budget", "50", "--params", parameters).Ends(0).Output;
        var rows = listed.Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).ToList();
        Assert.All(Spsa("ask", "j", "--json").Json["questions"]!.AsArray(), question =>
        {
            var row = rows.Single(cells => cells.FirstOrDefault() == (string)question!["id"]!);
            Assert.Equal($"{question!["x"]!["n"]}", row[1]);
            Assert.Equal((double)question["x"]!["f"]!, double.Parse(row[2], CultureInfo.InvariantCulture), 0.02);
        });
    }

    [Fact]
    public void After_a_change_a_run_begins_from_the_old_answer()
    {
        string[] Command(string file, params string[] more) =>
        [
            "minimize", "--params", Write("p.csv", $"name,start,max\n{file}"), "--budget", "200",
            "--formula", "(x - 9)^2 + (y - 2)^2", "--json", .. more,
        ];
        Assert.Contains("--after", Spsa(Command("x,5,8\ny,5,", "--journal", "old")).Ends(0).Errors);
        var before = Read("old");
        var wider = "z,1,\ny,5,\nx,5,20";
        Assert.Contains("--after", Spsa(Command(wider, "--journal", "old")).Ends(2).Errors);
        var run = Spsa(Command(wider, "--after", "old", "--journal", "new", "--constraint", "x + y <= 11")).Ends(0);
        Assert.Contains("New, so starting as given: 'z'", run.Errors);
        Assert.Contains("{\"name\":\"x\",\"start\":8,", Read("new"));
        Assert.Equal(9, (double)run.Parsed["x"]!["x"]!, 0.1);
        Assert.Equal(before, Read("old"));
        var next = Spsa(Command(wider, "--after", "new", "--constraint", "y >= 0")).Ends(0);
        Assert.Contains("does not have 1 of the earlier one's constraints", next.Errors);
    }
}
