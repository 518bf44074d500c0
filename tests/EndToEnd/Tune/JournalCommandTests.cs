namespace Spsa.Rx.EndToEnd;

/// <summary>status, ask, tell and --after.</summary>
public class JournalCommandTests : Workspace
{
    [SkippableFact]
    public void Status_reads_a_running_a_stopped_and_a_finished_journal_and_the_report_follows_the_run()
    {
        NeedsUnix();
        string[] command = ["minimize", "--start", "x=5", "--budget", "60", "--journal", "j", "--json", "--", "sh", "-c", "echo >> calls; while [ $(wc -l < calls) -gt 20 ] && [ ! -e go ]; do sleep 0.05; done; echo $0", "{x}"];
        var run = Start(command);
        Until(() => Read("calls").Length > 20 && File.Exists(Path.Combine(Folder, "spsa-results/minimize/report.html")));
        Until(() => Read("spsa-results/minimize/report.html").Contains("Running: 20 of 60"));
        Assert.All(["http-equiv=\"refresh\"", " left", "<polyline"], part => Assert.Contains(part, Read("spsa-results/minimize/report.html")));
        Assert.Equal(("running", 20), Spsa("status", "j", "--json").Json is var running ? ((string)running["stop"]!, (int)running["evaluations"]!) : default);

        var (stopped, before) = (run.Signal("INT").Ends(130).Parsed, Read("j"));
        Assert.Equal(("cancelled", stopped["x"]!.ToJsonString()), Spsa("status", "j", "--json").Json is var read ? ((string)read["stop"]!, read["x"]!.ToJsonString()) : default);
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
        string[] problem = ["--start", "x=1", "--budget", "10", "--json"];
        var questions = Spsa(["ask", "j", "--goal", "maximize", .. problem]).Json["questions"]!.AsArray();
        var first = (string)questions[0]!["id"]!;
        for (; questions.Count > 0; questions = Spsa("ask", "j", "--json").Json["questions"]!.AsArray())
        {
            questions.Select(one => Start("tell", "j", (string)one!["id"]!, $"-{one["x"]!["x"]}")).ToList().ForEach(tell => tell.Ends(0));
        }

        Assert.Equal(Spsa(["maximize", "--formula", "-x", .. problem]).Ends(0).Output, Spsa("status", "j", "--json").Ends(0).Output);
        Assert.Contains("was already told, as -1", Spsa("tell", "j", first, "failed").Ends(2).Errors);
        Assert.Contains("There is no experiment 'r99q1'", Spsa("tell", "j", "r99q1", "1").Ends(2).Errors);
        Assert.Contains("'1,5' is no value", Spsa("tell", "j", first, "1,5").Ends(2).Errors);
        Spsa("tell", "j", (string)Spsa("ask", "j", "--budget", "30", "--json").Json["questions"]![0]!["id"]!, "failed").Ends(0);
    }

    [Fact]
    public void Experiments_are_listed_with_the_digits_that_tell_them_apart()
    {
        var listed = Spsa("ask", "j", "--goal", "minimize", "--budget", "50", "--params", Write("p.csv", "name,start,type,scale\nn,433920000,int,20\nf,433920000,real,20")).Ends(0).Output;
        Assert.Matches(@"r1q1 +4339\d{5} +4\.339(2002|1998)e8", listed);
    }

    [Fact]
    public void After_a_change_a_run_begins_from_the_old_answer()
    {
        string[] Command(string file, params string[] more) => ["minimize", "--params", Write("p.csv", $"name,start,max\n{file}"), "--budget", "200", "--formula", "(x - 9)^2 + (y - 2)^2", "--json", .. more];
        Assert.Contains("--after", Spsa(Command("x,5,8\ny,5,", "--journal", "old")).Ends(0).Errors);
        var (before, wider) = (Read("old"), "z,1,\ny,5,\nx,5,20");
        Assert.Contains("--after", Spsa(Command(wider, "--journal", "old")).Ends(2).Errors);
        var run = Spsa(Command(wider, "--after", "old", "--journal", "new", "--constraint", "x + y <= 11")).Ends(0);
        Assert.Contains("New, so starting as given: 'z'", run.Errors);
        Assert.Contains("{\"name\":\"x\",\"start\":8,", Read("new"));
        Assert.Equal(9, (double)run.Parsed["x"]!["x"]!, 0.1);
        Assert.Equal(before, Read("old"));
        Assert.Contains("does not have 1 of the earlier one's constraints", Spsa(Command(wider, "--after", "new", "--constraint", "y >= 0")).Ends(0).Errors);
    }
}
