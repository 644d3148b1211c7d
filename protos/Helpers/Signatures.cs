using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace FixtureMesh.V1;

/// <summary>ECDSA P-256 over the text of a hash, in the form that `openssl dgst -sha256` makes and takes.</summary>
public static class Signatures
{
    private const DSASignatureFormat Der = DSASignatureFormat.Rfc3279DerSequence;
    private const string PublicLabel = "PUBLIC KEY";

    public static string TooMany => $"at most {Limits.PublicKeys} keys are taken";

    /// <param name="publicKey">A SubjectPublicKeyInfo in DER, as everywhere here.</param>
    public static string IdOf(ByteString publicKey) => publicKey.IsEmpty ? "" : Hashes.Of(publicKey.Span);

    public static ByteString PublicKeyOf(ECDsa key) => ByteString.CopyFrom(key.ExportSubjectPublicKeyInfo());

    public static string ToPem(ByteString publicKey) => PemEncoding.WriteString(PublicLabel, publicKey.Span);

    public static ByteString Sign(ECDsa key, string hash) =>
        ByteString.CopyFrom(key.SignData(Encoding.ASCII.GetBytes(hash), HashAlgorithmName.SHA256, Der));

    public static bool Holds(ByteString signature, string hash, ByteString publicKey)
    {
        try
        {
            using var key = ECDsa.Create();
            key.ImportSubjectPublicKeyInfo(publicKey.Span, out _);
            return key.VerifyData(Encoding.ASCII.GetBytes(hash), signature.Span, HashAlgorithmName.SHA256, Der);
        }
        catch (Exception failure) when (failure is CryptographicException or PlatformNotSupportedException)
        {
            return false;
        }
    }

    /// <exception cref="FormatException">The text holds anything but public keys.</exception>
    public static List<ByteString> PublicKeysIn(string pem)
    {
        List<ByteString> keys = [];
        foreach ((ECDsa key, bool isPrivate) in KeysIn(pem).Take(Limits.PublicKeys + 1))
        {
            using (key)
            {
                keys.Add(isPrivate
                    ? throw new FormatException("it holds a private key; 'openssl pkey -pubout' gives the public one")
                    : PublicKeyOf(key));
            }
        }

        return keys.Count > 0 ? keys : throw new FormatException($"it holds no block '-----BEGIN {PublicLabel}-----'");
    }

    /// <exception cref="FormatException">A key is encrypted, or of another kind.</exception>
    public static IEnumerable<(ECDsa Key, bool IsPrivate)> KeysIn(string pem)
    {
        for (; PemEncoding.TryFind(pem, out PemFields block); pem = pem[block.Location.End..])
        {
            if (pem[block.Label] is var label && label.EndsWith(" KEY", StringComparison.Ordinal))
                yield return (Import(pem[block.Location]), label != PublicLabel);
        }
    }

    private static ECDsa Import(string block)
    {
        try
        {
            var key = ECDsa.Create();
            key.ImportFromPem(block);
            if (key.ExportParameters(false).Curve.Oid?.Value == ECCurve.NamedCurves.nistP256.Oid.Value)
                return key;
            key.Dispose();
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            // The message below names all that is taken.
        }

        throw new FormatException("it must be an ECDSA key on the curve P-256, with no passphrase");
    }
}
