using System.Buffers;
using System.Security.Cryptography;

namespace FixtureMesh.V1;

public static class Hashes
{
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdef");

    /// <summary>The id of an array or a manifest with these bytes: their SHA-256 in lower-case hex.</summary>
    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static bool IsWellFormed(string id) => id.Length == 64 && !id.AsSpan().ContainsAnyExcept(HexDigits);
}
