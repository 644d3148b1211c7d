using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace FixtureMesh.V1;

static partial class TrustedRoots
{
    private const byte DerSequence = 0x30;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    /// <summary>Trusts the certificates in a PEM file, or the one in a DER file, and no others, as roots.</summary>
    /// <exception cref="FormatException">The file cannot be read, or holds no certificate.</exception>
    public static X509ChainPolicy FromPemFile(string path)
    {
        try
        {
            var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            policy.CustomTrustStore.ImportFromPemFile(path);
            if (policy.CustomTrustStore.Count == 0 && File.ReadAllBytes(path) is [DerSequence, ..] der)
                policy.CustomTrustStore.Add(X509CertificateLoader.LoadCertificate(der));
            return policy.CustomTrustStore.Count > 0 ? policy : throw new FormatException($"{path} holds no certificate");
        }
        catch (Exception failure) when (failure is IOException or CryptographicException or UnauthorizedAccessException)
        {
            throw new FormatException($"{path} cannot be read: {failure.Message}");
        }
    }

    /// <summary>Accepts a server that the system trusts, or one of the right name that leads to these roots.</summary>
    public static RemoteCertificateValidationCallback BesideTheSystems(X509ChainPolicy? roots) =>
        (_, certificate, chain, errors) => errors == SslPolicyErrors.None
            || (errors == SslPolicyErrors.RemoteCertificateChainErrors && roots?.Trusts(certificate, chain) == true);

    /// <summary>Whether a server's certificate leads to these roots. It says nothing of the server's name.</summary>
    /// <param name="presented">Holds the intermediate certificates that the server sent.</param>
    public static bool Trusts(this X509ChainPolicy roots, X509Certificate? certificate, X509Chain? presented)
    {
        using var chain = new X509Chain { ChainPolicy = roots.Clone() };
        chain.ChainPolicy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(ServerAuthentication));
        return certificate is X509Certificate2 leaf && chain.Build(leaf);
    }
}
