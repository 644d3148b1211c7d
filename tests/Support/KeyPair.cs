using System.Formats.Asn1;
using System.Security.Cryptography;

namespace FixtureMesh.Tests.Support;

/// <summary>The two files of a signing key, as OpenSSL writes them.</summary>
internal sealed record KeyPair(string Private, string Public)
{
    public V1.VerifyOptions Trusted => new() { PublicKeys = { File.ReadAllText(Public) } };

    /// <summary>Needs no other program. The private file starts with the curve's name, as OpenSSL's does.</summary>
    public static KeyPair Make(Scratch folder, string name, ECCurve? curve = null)
    {
        using var key = ECDsa.Create(curve ?? ECCurve.NamedCurves.nistP256);
        var curveName = new AsnWriter(AsnEncodingRules.DER);
        curveName.WriteObjectIdentifier(key.ExportParameters(includePrivateParameters: false).Curve.Oid.Value!);
        string parameters = PemEncoding.WriteString("EC PARAMETERS", curveName.Encode());
        return new KeyPair(
            folder.Write(name + ".pem", $"{parameters}\n{key.ExportECPrivateKeyPem()}\n"),
            folder.Write(name + ".pub", key.ExportSubjectPublicKeyInfoPem() + "\n"));
    }

    /// <summary>Has OpenSSL itself write the files.</summary>
    public static async Task<KeyPair> MakeAsync(Scratch folder, string name)
    {
        const string Curve = "prime256v1";
        var pair = new KeyPair(folder[name + ".pem"], folder[name + ".pub"]);
        (await Child.RunAsync("openssl", ["ecparam", "-genkey", "-name", Curve, "-out", pair.Private])).Succeeded();
        (await Child.RunAsync("openssl", ["pkey", "-in", pair.Private, "-pubout", "-out", pair.Public])).Succeeded();
        return pair;
    }
}
