using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using RiskGrid.Silo.Hosting;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Cluster.Tests;

public class TlsTests
{
    [Fact]
    public void A_subordinate_authority_is_the_anchor_and_admits_only_what_it_signed()
    {
        var root = Certificate("root", null, isAuthority: true);
        var own = Certificate("cluster", root, isAuthority: true);
        var namesake = Certificate("cluster", root, isAuthority: true);
        Assert.True(MutualTls.IsIssuedBy(Certificate("silo", own), [own]));
        Assert.True(MutualTls.IsIssuedBy(Certificate("silo", root), [root]));
        Assert.False(MutualTls.IsIssuedBy(Certificate("silo", root), [own]));
        Assert.False(MutualTls.IsIssuedBy(Certificate("silo", namesake), [own]));
        Assert.False(MutualTls.IsIssuedBy(Certificate("cluster", null), [own]));
        Assert.False(MutualTls.IsIssuedBy(Certificate("silo", own, days: -0.5), [own]));
    }

    [Fact]
    [Trait("Length", "Long")]
    public async Task Silos_work_together_only_a_client_of_their_authority_gets_in_and_a_renewal_needs_no_restart()
    {
        using var files = new TempFolder();
        using var silos = await Silos.ForTest(StoreKind.Postgres);
        var root = Certificate("root", null, isAuthority: true);
        var (first, second) = (Certificate("first", root, isAuthority: true), Certificate("second", root, isAuthority: true));
        ClusterSettings Write(string name, X509Certificate2 issuer, X509Certificate2 trusted)
        {
            var own = Certificate(name, issuer);
            return new()
            {
                CertificatePath = files.Write($"{name}.crt", own.ExportCertificatePem()),
                KeyPath = files.Write($"{name}.key", own.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem()),
                AuthorityPath = files.Write($"{name}-ca.crt", trusted.ExportCertificatePem()),
            };
        }

        var paths = Write("silo", first, first);
        silos.Settings["RiskGrid__Cluster__CertificatePath"] = paths.CertificatePath;
        silos.Settings["RiskGrid__Cluster__KeyPath"] = paths.KeyPath;
        silos.Settings["RiskGrid__Cluster__AuthorityPath"] = paths.AuthorityPath;
        var all = await silos.Add(2);
        await all[0].Client.LoadAsync("firm", Simulated.Firm);
        var expected = Digits.Of(await all[0].Client.RunAsync("firm"));
        async Task<string> RunAs(X509Certificate2 issuer, X509Certificate2 trusted)
        {
            using var client = await Silos.Connect(all[1], builder => builder.UseTls(new MutualTls(Write("client", issuer, trusted)).Configure));
            return Digits.Of(await RiskGridClient.OverOrleans(Silos.Grains(client)).RunAsync("firm"));
        }

        Assert.Equal(expected, await RunAs(first, first));
        await Assert.ThrowsAnyAsync<OrleansException>(() => Silos.Connect(all[1]));
        await Assert.ThrowsAnyAsync<OrleansException>(() => RunAs(second, first));

        Write("silo", second, second);
        Assert.Equal(expected, await RunAs(second, second));
        await Assert.ThrowsAnyAsync<OrleansException>(() => RunAs(first, second));
        Assert.Equal(expected, Digits.Of(await (await silos.Start()).Client.RunAsync("firm")));
    }

    private static X509Certificate2 Certificate(string name, X509Certificate2 issuer, bool isAuthority = false, double days = 1)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, true));
        var now = DateTimeOffset.UtcNow;
        return issuer is null
            ? request.CreateSelfSigned(now.AddDays(-3), now.AddDays(3))
            : request.Create(issuer, issuer.NotBefore.AddHours(1), now.AddDays(isAuthority ? 2 : days), RandomNumberGenerator.GetBytes(8))
                .CopyWithPrivateKey(key);
    }
}
