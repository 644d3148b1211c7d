using System.Text;
using System.Text.RegularExpressions;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Shortens texts that echo a caller's values, for places that hold little.</summary>
internal static partial class ShortText
{
    /// <summary>
    /// Many gRPC clients drop a status whose metadata pass 8 KB. A message stands there once percent-encoded, and twice
    /// in base64.
    /// </summary>
    private const int MessageBytes = 1100;

    private const int HeaderLetters = 2000;
    private const string Gap = "…";

    /// <summary>
    /// Cuts the long words first, and then the middle: the field leads a message, and the cause ends it.
    /// </summary>
    public static string ForStatus(string text)
    {
        if (Encoding.UTF8.GetByteCount(text) <= MessageBytes)
            return text;
        text = LongWord().Replace(text, word => Truncate(word.Value, 80));
        if (Encoding.UTF8.GetByteCount(text) <= MessageBytes)
            return text;
        IEnumerable<Rune> runes = text.EnumerateRunes();
        return string.Concat(Half(runes)) + Gap + string.Concat(Half(runes.TakeLast(MessageBytes).Reverse()).Reverse());
    }

    public static string Truncate(string text, int letters) =>
        text.Length <= letters ? text : text[..(char.IsLowSurrogate(text[letters]) ? letters - 1 : letters)] + Gap;

    /// <summary>Percent-encodes all but printable ASCII, as gRPC does its messages.</summary>
    public static string ForHeader(string text)
    {
        var encoded = new StringBuilder();
        foreach (Rune letter in text.EnumerateRunes().TakeWhile(_ => encoded.Length < HeaderLetters))
            encoded.Append(
                letter.Value is >= ' ' and <= '~' and not '%' ? $"{letter}" : Uri.EscapeDataString($"{letter}"));
        return encoded.ToString();
    }

    private static IEnumerable<Rune> Half(IEnumerable<Rune> runes)
    {
        int bytes = 0;
        return runes.TakeWhile(rune => (bytes += rune.Utf8SequenceLength) < MessageBytes / 2 - 2);
    }

    /// <summary>A closing quote and what follows it are left.</summary>
    [GeneratedRegex("[^\\s'\"]{120,}")]
    private static partial Regex LongWord();
}
