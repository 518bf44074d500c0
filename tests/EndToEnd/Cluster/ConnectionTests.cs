using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Spsa.Rx.EndToEnd;

public class ConnectionTests : ClusterWorkspace
{
    private static readonly string[] Run = ["minimize", "--start", "x=1", "--budget", "5", "--queue", "q"];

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
        Child[] slips = [Spsa([.. Run, "--nats", Url.Replace("//", "//s3cret,x@")]), Spsa([.. Run, url]), Spsa("simulate", "s.toml", $"--nat={url}"), Spsa([.. Run, "--nats", Url.Replace("//", "//u:s3cret/#@")])];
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

    [SkippableFact]
    public void TLS_needs_the_servers_authority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var certificate = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        Server("--tls", "--tlscert", Write("cert.pem", certificate.ExportCertificatePem()), "--tlskey", Write("key.pem", key.ExportPkcs8PrivateKeyPem()));
        Assert.Contains("TLS with", Spsa([.. Run, "--nats", Url]).Ends(2).Errors);
        Assert.Contains("Waiting for", Worker("q", "--tls-ca", "cert.pem").Errors);
    }
}
