using System.Security.Cryptography;

namespace FixtureMesh.V1;

internal static class Hashes
{
    /// <summary>The id of an array or a manifest with these bytes: their SHA-256 in lower-case hex.</summary>
    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));
}
