using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Spsa.Rx.EndToEnd;

/// <summary>evaluations.csv, --given, tell --at, and what the report shows of a run.</summary>
public partial class HistoryTests : Workspace
{
    private const string Table = "out/evaluations.csv";

    private static readonly string[] Noisy =
        ["minimize", "--start", "x=3,value=1", "--formula", "x^2 + value^2", "--noise", "0.1", "--out", "out"];

    [SkippableFact]
    public void The_table_has_every_evaluation_as_the_program_got_it()
    {
        NeedsUnix();
        var thirdFails = "if [ $(cat calls | wc -l) -eq 2 ]; then echo $* >> calls; exit 3; fi\n";
        string[] program = ["--", "sh", Write("f.sh", thirdFails + TuneTests.Bowl), "{x}", "{y}", "{seed}"];
        Spsa(["minimize", "--start", "x=5,y=5", "--budget", "20", "--journal", "j", "--out", "out", .. program]).Ends(0);
        var rows = Rows();
        Assert.Equal(["x", "y", "value", "seed", "seconds", "failure", "given"], rows[0]);
        Assert.Equal(Read("calls").Trim().Split('\n'), rows.Skip(1).Select(row => $"{row[0]} {row[1]} {row[3]}"));
        Assert.True(rows[3][2] == "" && rows[3][5].Contains("status 3"), string.Join(',', rows[3]));
        Assert.All(rows.Skip(1), row => Assert.Matches("^[0-9.]+$", row[4]));

        Spsa("status", "j", "--out", "copy").Ends(0);
        Assert.Equal(Read(Table), Read("copy/evaluations.csv"));
        Assert.All(["failed", "answer so far", "final value"], legend => Assert.Contains($">{legend}<", Charts()[0]));
        Assert.InRange(Charts()[0].Split("<ellipse").Length - 1, 19, 25);
    }

    [Fact]
    public void A_run_may_be_given_the_table_that_it_replaces_again_and_again()
    {
        Spsa([.. Noisy, "--budget", "12"]).Ends(0);
        var first = Rows();
        Assert.Equal(["x", "value", "value_"], first[0][..3]);
        foreach (var budget in (int[])[20, 20, 30])
        {
            string[] more = ["--budget", $"{budget}", "--seed", "2", "--given", Table, "--journal", "j", "--json"];
            var result = Spsa([.. Noisy, .. more]).Json;
            Assert.Equal((budget, 1 + 12 + budget), ((int)result["evaluations"]!, Rows().Count));
            Assert.Equal(first.Skip(1).Select(row => row[..4]), Rows().Where(row => row[^1] == "true").Select(row => row[..4]));
        }

        Assert.Equal(3, Directory.GetFiles(Path.Combine(Folder, "out/earlier"), "*evaluations.csv").Length);
        Assert.Contains("duels", Spsa([.. Noisy, "--budget", "9", "--duel", "--given", Table]).Ends(2).Errors);
    }

    [Fact]
    public void By_hand_a_measurement_may_come_from_a_table_or_be_told_at_its_point()
    {
        var first = Write("a.csv", "y,x,value\n1,2,3");
        Spsa("ask", "j", "--goal", "maximize", "--start", "x=1,y=2", "--budget", "9", "--given", first).Ends(0);
        Spsa("tell", "j", "--at", "x=4,y=5", "-6").Ends(0);
        var second = Write("b.csv", "x;y;value\n2;1;3\n7;8;");
        Assert.Contains("Told so far: 0 of 9", Spsa("ask", "j", "--given", second).Ends(0).Errors);
        Assert.Contains("It lacks 'y'", Spsa("tell", "j", "--at", "x=4", "1").Ends(2).Errors);
        Assert.Contains("either ID VALUE or --at", Spsa("tell", "j", "r1q1").Ends(2).Errors);
        Spsa("status", "j", "--out", "out").Ends(0);
        var rows = Rows().Skip(1).Select(row => $"{row[0]} {row[1]} {row[2]} {row[^1]}");
        Assert.Equal(["2 1 3 true", "4 5 -6 true", "7 8  true"], rows);
    }

    [Fact]
    public void An_id_of_release_2_is_refused_with_the_cure_and_never_given_out_again()
    {
        var old = File.ReadAllText(Path.Combine(Repository, "tests/Properties/Fixtures/release-2/by-hand.jsonl"));
        foreach (var text in new[] { old, old[..(old.IndexOf('\n') + 1)] })
        {
            Write("j", text);
            Assert.Matches("earlier release.*--at heat=", Spsa("tell", "j", "r1q4", "3").Ends(2).Errors);
            Assert.Equal(text, Read("j"));
            Spsa("tell", "j", "--at", "heat=234,minutes=26", "3").Ends(0);
            var id = (string)Spsa("ask", "j", "--json").Json["questions"]![0]!["id"]!;
            Assert.StartsWith("s1r", id);
            Assert.Contains("earlier release", Spsa("tell", "j", "r1q4", "3").Ends(2).Errors);
            Spsa("tell", "j", id, "4").Ends(0);
        }
    }

    [Fact]
    public void A_stored_answers_effects_and_false_value_are_shown()
    {
        var file = Write("p.csv", "name,start,type,choices\nrate,1,log,\nc,b,choice,a b <i>\nidle,1,,");
        Spsa("minimize", "--params", file, "--budget", "9", "--formula", "rate", "--noise", "1", "--journal", "j").Ends(0);
        var lines = Read("j").Trim().Split('\n');
        var stored = JsonNode.Parse(lines[^1])!;
        static string Curve(string at) => $$"""{"at":{{at}},"change":[1,0,2],"standard_error":[0.1,0,0.3]}""";
        stored["result"]!["curves"] = JsonNode.Parse($"[{Curve("[0.1,1,10]")},{Curve("[0,1,2]")},null]");
        stored["result"]!["mattered"] = new JsonArray(1, 0, 0);
        stored["result"]!["no_effect"] = new JsonArray(0, 0, 1);
        stored["result"]!["false_value"] = 0;
        Write("j", string.Join('\n', [.. lines[..^1], stored.ToJsonString()]));

        var shown = Spsa("status", "j", "--out", "out").Ends(0);
        Assert.Matches(@"(?s)rate .* yes.*c .* too few evaluations to tell.*idle .* no effect", shown.Output);
        var warning = "The value 0 came again.*--no-taming keeps it";
        Assert.All([shown.Errors, Read("out/report.html")], text => Assert.Matches(warning, text));
        Assert.Contains(">&lt;i&gt;<", Charts()[^1]);
        Assert.Contains("<polygon", Charts()[^2]);
        var json = Spsa("status", "j", "--json").Json;
        var read = ((string)json["mattered"]![0]!, (string)json["no_effect"]![0]!, (double)json["false_value"]!);
        Assert.Equal(("rate", "idle", 0), read);
    }

    [GeneratedRegex(" src=\"data:image/svg\\+xml;base64,([^\"]+)")]
    private static partial Regex Image();

    private List<string[]> Rows() => [.. Read(Table).Trim().Split('\n').Select(line => line.TrimEnd('\r').Split(','))];

    private List<string> Charts() =>
        [.. Image().Matches(Read("out/report.html"))
            .Select(match => Encoding.UTF8.GetString(Convert.FromBase64String(match.Groups[1].Value)))];
}
