namespace FixtureMesh.Formats;

/// <summary>A user's file cannot be used. The message names the file, the place in it and the cause.</summary>
public sealed class InputException(string file, string? place, string cause) : Exception(place is null ? $"{file}: {cause}" : $"{file}, {place}: {cause}")
{
    /// <summary>The message without the file.</summary>
    internal string Finding => place is null ? cause : $"{place}: {cause}";

    /// <summary>Quotes a piece of a file, cut to a length that suits a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Cut(text)}'";

    /// <summary>A letter outside the basic plane takes two characters, which stay together.</summary>
    internal static string Cut(ReadOnlySpan<char> text) =>
        text.Length <= 40 ? $"{text}" : $"{text[..(char.IsLowSurrogate(text[40]) ? 39 : 40)]}…";
}
