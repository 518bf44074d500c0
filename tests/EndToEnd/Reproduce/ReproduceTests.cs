namespace Spsa.Rx.EndToEnd;

public class ReproduceTests : Workspace
{
    [Fact]
    public void The_quick_experiments_hold_and_the_report_says_where_a_paper_is_wrong()
    {
        var run = Spsa("reproduce", "dspg-bias", "three-functions", "divergence", "--json", "--out", "o");
        var claims = run.Json["claims"]!.AsArray();
        var experiments = claims.Select(claim => (string)claim!["experiment"]!).Distinct();
        Assert.Equal(["dspg-bias", "divergence", "three-functions"], experiments);
        Assert.All(claims, claim => Assert.True((bool)claim!["holds"]!));
        Assert.Contains("Wrong: ", Read("o/report.html"));
    }

    [Fact]
    public void On_a_control_only_the_checks_of_arithmetic_hold()
    {
        var claims = Spsa("reproduce", "three-functions", "--controls", "--json", "--out", "o").Json["claims"]!.AsArray();
        Assert.All(claims, claim => Assert.Equal((bool)claim!["arithmetic"]!, (bool)claim["holds"]!));
        Assert.Contains("6 of 6 claims about methods fail on the controls", Read("o/report.html"));
    }

    [Fact]
    public void Experiments_are_listed_and_a_misspelt_one_is_refused()
    {
        Assert.Equal(10, Spsa("reproduce", "--list", "--json").Json["experiments"]!.AsArray().Count);
        Assert.Contains("Did you mean 'zig-zag'?", Spsa("reproduce", "zigzag").Ends(2).Errors);
    }
}
