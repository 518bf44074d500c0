namespace Spsa.Rx.EndToEnd;

public class CorrectTests : Workspace
{
    [Fact]
    public void Values_and_outputs_are_told_on_an_instance_and_corrected_by_id_or_by_point()
    {
        File.WriteAllText(Path.Combine(Folder, "names.txt"), "easy.cnf\n");
        string[] terms = ["--instances", "names.txt", "--require", "psnr >= 37"];
        Spsa(["ask", "j", "--goal", "minimize", "--start", "x0=1", "--budget", "30", .. terms]).Ends(0);
        var question = Spsa("ask", "j", "--json").Json["questions"]![0]!;
        var id = (string)question["id"]!;
        Assert.Equal("easy.cnf", (string)question["instance"]!);
        Assert.Contains("what was measured for 'psnr >= 37'", Spsa("tell", "j", id, "1").Ends(2).Errors);
        Spsa("tell", "j", id, "75", "-38").Ends(0);
        Assert.Contains("with --correct", Spsa("tell", "j", id, "7.5", "38").Ends(2).Errors);
        Spsa("tell", "j", id, "7.5", "38", "--correct").Ends(0);
        Assert.Contains("Its id is g1", Spsa("tell", "j", "--at", "x0=3", "failed").Ends(0).Errors);
        Spsa("tell", "j", "--at", "x0=3", "--correct", "-2", "39").Ends(0);
        var stored = JournalSnapshot.Read(Path.Combine(Folder, "j")).Evaluations;
        Assert.Equal([(7.5, 38), (-2, 39)], stored.Select(one => (one.Value, one.Outputs[0])));
    }
}
