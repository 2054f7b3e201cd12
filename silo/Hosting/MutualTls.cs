using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Hosting;

/// <summary>
/// TLS between silos. They have no fixed names, so a peer is anyone with a certificate from the cluster's own authority.
/// Each new connection uses the files as they are then, so a renewal needs no restart.
/// </summary>
internal sealed class MutualTls
{
    private const X509ChainStatusFlags AboveTheAnchor = X509ChainStatusFlags.PartialChain | X509ChainStatusFlags.UntrustedRoot;

    private readonly ClusterSettings cluster;
    private Files files;

    public MutualTls(ClusterSettings cluster)
    {
        this.cluster = cluster;
        files = Read(known: null);
    }

    /// <summary>Whether one of some authorities, which need not be roots, has issued a certificate.</summary>
    public static bool IsIssuedBy(X509Certificate2 peer, X509Certificate2Collection authorities)
    {
        // A custom trust store takes only roots, so the chain is built as far as it goes, and is judged up to the first authority in it.
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.ExtraStore.AddRange(authorities);
        chain.Build(peer);
        foreach (var element in chain.ChainElements)
        {
            if (Array.Exists(element.ChainElementStatus, fault => (fault.Status & ~AboveTheAnchor) != 0))
                return false;
            if (authorities.Any(authority => authority.RawDataMemory.Span.SequenceEqual(element.Certificate.RawDataMemory.Span)))
                return true;
        }

        return false;
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = files.Own;
        tls.LocalServerCertificateSelector = (_, _) => Current().Own;
        tls.LocalClientCertificateSelector = (_, _, _, _, _) => Current().Own;
        tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, options) => options.TargetHost = "riskgrid";
        tls.RemoteCertificateValidation = (peer, _, errors) =>
            !errors.HasFlag(SslPolicyErrors.RemoteCertificateNotAvailable) && IsIssuedBy(peer, Current().Authorities);
    }

    // Halfway through a renewal, the key doesn't match the certificate. The last good files serve until it does.
    private Files Current()
    {
        try
        {
            return files = Read(files);
        }
        catch (InputException)
        {
            return files;
        }
    }

    private Files Read(Files? known)
    {
        try
        {
            string[] texts = [File.ReadAllText(cluster.CertificatePath!), File.ReadAllText(cluster.KeyPath!), File.ReadAllText(cluster.AuthorityPath!)];
            if (known?.Texts.SequenceEqual(texts) == true)
                return known;

            // Windows does TLS only with a key that has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPem(texts[0], texts[1]);
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPem(texts[2]);
            return authorities.Count > 0
                ? new(texts, X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), authorities)
                : throw new CryptographicException("The authority's file holds no certificate.");
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                new Place("RiskGrid:Cluster"), $"the certificate, key or authority can't be read: {failure.Message} Give PEM files, with the key unencrypted.");
        }
    }

    private sealed record Files(string[] Texts, X509Certificate2 Own, X509Certificate2Collection Authorities);
}
