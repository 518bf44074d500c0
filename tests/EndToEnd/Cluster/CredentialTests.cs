using System.Buffers.Text;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using NATS.NKeys;

namespace Spsa.Rx.EndToEnd;

public class CredentialTests : ClusterWorkspace
{
    // On a busy machine, a new process can take longer over the handshake than the 2 s that the server allows by default.
    private const string ServerTls = "cert_file: server.pem, key_file: server.key, timeout: 60";

    [SkippableFact]
    public void A_credentials_file_works_and_a_wrong_one_is_explained()
    {
        var owner = KeyPair.CreatePair(PrefixByte.Operator);
        var system = KeyPair.CreatePair(PrefixByte.Account);
        var account = KeyPair.CreatePair(PrefixByte.Account);
        const string Unlimited = """ "subs":-1,"data":-1,"payload":-1 """;
        const string Limits = $$"""{{{Unlimited}},"conn":-1,"disk_storage":-1,"streams":-1,"consumer":-1}""";
        Configured($$"""
            operator: "{{Token(owner, owner, """ "type":"operator" """)}}"
            system_account: {{system.GetPublicKey()}}
            authorization { timeout: 60 }
            resolver: MEMORY
            resolver_preload: {
              {{system.GetPublicKey()}}: "{{Token(owner, system, """ "type":"account" """)}}"
              {{account.GetPublicKey()}}: "{{Token(owner, account, $""" "type":"account","limits":{Limits} """)}}"
            }
            """);
        string Credentials(string name, KeyPair issuer)
        {
            using var user = KeyPair.CreatePair(PrefixByte.User);
            var token = Token(issuer, user, $"\"type\":\"user\",{Unlimited}");
            return Write(name, $"-----BEGIN NATS USER JWT-----\n{token}\n------END NATS USER JWT------\n\n"
                + $"-----BEGIN USER NKEY SEED-----\n{user.GetSeed()}\n------END USER NKEY SEED------\n");
        }

        string With(string file) => Spsa([.. Run, "--nats", Url, "--creds", file]).Ends(2).Errors;
        Worker("q", "--creds", Credentials("good.creds", account), "--", "echo", "3");
        Spsa([.. Run, "--nats", Url, "--creds", "good.creds"]).Ends(0);
        Assert.Contains("refused the credentials", With(Credentials("stranger.creds", KeyPair.CreatePair(PrefixByte.Account))));
        Assert.Contains("--creds: This is not a credentials file", With(Write("empty.creds", "s3cret")));
        var damaged = Write("damaged.creds", Read("good.creds").Replace("\nSU", "\nSUA"));
        Assert.Contains("--creds: This is not a credentials file", With(damaged));
    }

    [SkippableFact]
    public void TLS_needs_the_servers_authority()
    {
        Certify("server");
        Configured($"tls {{ {ServerTls} }}");
        Assert.Contains("TLS with", Spsa([.. Run, "--nats", Url]).Ends(2).Errors);
        Assert.Contains("Waiting for", Worker("q", "--tls-ca", "server.pem").Errors);
    }

    [SkippableFact]
    public void A_client_certificate_works_and_a_missing_or_wrong_one_is_explained()
    {
        Array.ForEach(["server", "client", "stranger"], Certify);
        Configured($"tls {{ {ServerTls}, ca_file: client.pem, verify: true }}");
        string[] trusting = [.. Run, "--nats", Url.Replace("nats:", "tls:"), "--tls-ca", "server.pem"];
        string With(params string[] more) => Spsa([.. trusting, .. more]).Ends(2).Errors;
        Worker("q", "--tls-ca", "server.pem", "--tls-cert", "client.pem", "--tls-key", "client.key", "--", "echo", "3");
        Spsa([.. trusting, "--tls-cert", "client.pem", "--tls-key", "client.key"]).Ends(0);
        Assert.Contains("TLS with", With());
        Assert.Contains("TLS with", With("--tls-cert", "stranger.pem", "--tls-key", "stranger.key"));
        Assert.Contains("A certificate or key cannot be read", With("--tls-cert", "client.pem", "--tls-key", "stranger.key"));
    }

    private static string Token(KeyPair issuer, KeyPair subject, string claims)
    {
        static string Encoded(string json) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(json));
        var (from, about) = (issuer.GetPublicKey(), subject.GetPublicKey());
        var body = $$$"""{"iss":"{{{from}}}","sub":"{{{about}}}","nats":{{{{claims}}},"version":2}}""";
        var signed = $"{Encoded("""{"typ":"JWT","alg":"ed25519-nkey"}""")}.{Encoded(body)}";
        var signature = new byte[64];
        issuer.Sign(Encoding.UTF8.GetBytes(signed), signature);
        return $"{signed}.{Base64Url.EncodeToString(signature)}";
    }

    private void Certify(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var certificate = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        Write($"{name}.pem", certificate.ExportCertificatePem());
        Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
    }
}
