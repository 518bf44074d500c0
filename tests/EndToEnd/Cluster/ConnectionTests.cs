namespace Spsa.Rx.EndToEnd;

public class ConnectionTests : ClusterWorkspace
{
    [SkippableFact]
    public void A_password_works_from_the_URL_or_the_environment_and_is_never_shown_or_stored()
    {
        Server("--user", "u", "--pass", "s3cret");
        (Variables["NATS_USER"], Variables["NATS_PASSWORD"]) = ("u", "s3cret");
        var worker = Worker("q", "--", "sh", "-c", "env | grep -e NATS -e LANG >&2; exit 1");
        Variables.Clear();
        var url = Url.Replace("//", "//u:s3cret@");
        var good = Spsa([.. Run, "--journal", "j", "--nats", url]).Ends(1);
        var wrong = Spsa([.. Run, "--nats", url.Replace("s3cret", "s3cret2")]).Ends(2);
        Assert.Contains("LANG=", Read("j"));
        Assert.Contains("refused the credentials", wrong.Errors);
        Child[] slips =
        [
            Spsa([.. Run, "--nats", Url.Replace("//", "//s3cret,x@")]),
            Spsa([.. Run, url]),
            Spsa("simulate", "s.toml", $"--nat={url}"),
            Spsa([.. Run, "--nats", Url.Replace("//", "//u:s3cret/#@")]),
        ];
        Assert.All([worker, good, wrong, .. slips], child => Assert.DoesNotContain("s3cret", child.Output + child.Errors));
        Assert.All(["j", "spsa-results/minimize/report.html"], file => Assert.DoesNotContain("s3cret", Read(file)));
    }

    [SkippableFact]
    public void A_server_that_is_gone_or_has_no_JetStream_gets_a_clear_error()
    {
        var server = Server("-js=false");
        Assert.Contains("nats-server -js", Spsa([.. Run, "--nats", Url]).Ends(1).Errors);
        server.Kill();
        Assert.Contains($"No NATS server answers at {Url}", Spsa([.. Run, "--nats", Url]).Ends(2).Errors);
    }
}
