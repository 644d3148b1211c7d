using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Hosting.Calls;

/// <summary>Whether a name was probably meant for a field, rather than for something of the caller's own.</summary>
internal static partial class SimilarNames
{
    /// <summary>A shorter word says too little to stand for a field by itself.</summary>
    private const int Telling = 4;

    /// <summary>Words that add nothing to a field's name, as in forbiddenHoles or toleranceInMm.</summary>
    private static readonly string[] Padding =
    [
        "hole", "holes", "node", "nodes", "position", "positions", "fastener", "fasteners", "ids", "list", "count",
        "num", "number", "of", "in", "max", "maximum", "min", "minimum", "mm", "n", "s", "sec", "value", "pem",
    ];

    /// <summary>Words that a plant's records use for their own ends, though each is near some field.</summary>
    private static readonly string[] Everyday =
        ["name", "id", "time", "contact", "speed", "feed", "note", "notes", "mode", "code"];

    public static bool Resembles(string given, string field)
    {
        (string whole, string name) = (Spelling.Fold(given), Spelling.Fold(field));
        if (Everyday.Contains(whole))
            return false;
        (string[] words, string[] ofField) = (WordsOf(given), WordsOf(field));
        bool isMisspelt = words.Length <= ofField.Length && IsSlip(whole, name);
        bool isRunTogether =
            name.Length > Telling && Padding.Any(padding => whole == padding + name || whole == name + padding);
        return isMisspelt || isRunTogether || IsMadeOf(words, ofField);
    }

    /// <summary>Counts the given name's letters that belong to the field's words. The best match has most.</summary>
    public static int Closeness(string given, string field) =>
        WordsOf(given).Except(Padding).Where(word => WordsOf(field).Any(own => StandsFor(word, own)))
            .Sum(word => word.Length);

    /// <summary>Padding counts here, so that maxForce is nearer to maxContactForce than to checkForce.</summary>
    public static int SharedWords(string given, string field) => WordsOf(given).Intersect(WordsOf(field)).Count();

    /// <summary>Every word is padding or one of the field's, in any order, and one of the latter is telling.</summary>
    private static bool IsMadeOf(string[] words, string[] ofField)
    {
        bool IsTheFields(string word) => ofField.Any(own => StandsFor(word, own));
        return words.All(word => Padding.Contains(word) || IsTheFields(word))
            && (words.Any(word => word.Length >= Telling && IsTheFields(word)) || IsShortened(words, ofField));
    }

    /// <summary>As pubKey is: all the words are there, but none whole.</summary>
    private static bool IsShortened(string[] words, string[] ofField) =>
        words.Length > 1 && words.Length == ofField.Length && words.Zip(ofField, StandsFor).All(stands => stands);

    private static bool StandsFor(string word, string own)
    {
        string stem = word.TrimEnd('s');
        return IsSlip(word, own) || (stem.Length >= 3 && own.StartsWith(stem, StringComparison.Ordinal));
    }

    private static bool IsSlip(string word, string own) =>
        Spelling.Distance(word, own) <= own.Length switch { < Telling => 0, < 7 => 1, < 12 => 2, _ => 3 };

    private static string[] WordsOf(string name) =>
        [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+|\p{Lo}+")]
    private static partial Regex Word();
}
