using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace FixtureMesh.V1;

internal static class TrustedRoots
{
    /// <summary>Trusts the certificates in a PEM file, and no others, as roots.</summary>
    /// <exception cref="FormatException">The file cannot be read, or holds no certificate.</exception>
    public static X509ChainPolicy FromPemFile(string path)
    {
        try
        {
            var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            policy.CustomTrustStore.ImportFromPemFile(path);
            return policy.CustomTrustStore.Count > 0 ? policy : throw new FormatException($"{path} holds no certificate");
        }
        catch (Exception failure) when (failure is IOException or CryptographicException or UnauthorizedAccessException)
        {
            throw new FormatException($"{path} cannot be read: {failure.Message}");
        }
    }
}
