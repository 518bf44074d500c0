namespace Spsa.Rx.EndToEnd;

public class VerifyTests : Workspace
{
    [Fact]
    public void Every_law_is_listed_and_a_filter_narrows_them()
    {
        var laws = Spsa("verify", "--seed", "5", "--cases", "2", "--json").Json["laws"]!.AsArray();
        Assert.True(laws.Count >= 20 && laws.All(law => (bool)law!["holds"]!));
        var narrowed = Spsa("verify", "--filter", "TELESCOPE", "--cases", "7", "--json").Json["laws"]!.AsArray();
        Assert.Equal(7, (int)Assert.Single(narrowed)!["cases"]!);
        Assert.Contains("No law", Spsa("verify", "--filter", "gravity").Ends(2).Errors);
    }
}
