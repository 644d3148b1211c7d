using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace FixtureMesh.V1;

public static class OwnCertificate
{
    /// <summary>Reads a certificate with its key, and the chain that follows it in its file.</summary>
    /// <exception cref="FormatException">A file cannot be used.</exception>
    public static (X509Certificate2 Own, X509Certificate2Collection Chain) FromPemFiles(string certificate, string? key)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);

            // Windows cannot use a key for TLS that has only ever been in memory.
            using var own = X509Certificate2.CreateFromPemFile(certificate, key);
            return (X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null), chain);
        }
        catch (Exception failure)
            when (failure is IOException or CryptographicException or UnauthorizedAccessException or ArgumentException)
        {
            throw new FormatException(failure.Message);
        }
    }
}
