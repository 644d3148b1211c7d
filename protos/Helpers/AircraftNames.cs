using System.Text.RegularExpressions;

namespace FixtureMesh.V1;

/// <summary>The names of aircraft, which people spell in several ways: "MSN 21", "msn021" and "21" are one.</summary>
public static partial class AircraftNames
{
    private static readonly string[] SerialWords =
        ["msn", "sn", "serial", "aircraft", "airplane", "ac", "tail", "shipset", "ship", "ln", "seriennummer"];

    private static readonly string[] NumberWords = ["no", "nr", "number", "id"];

    /// <summary>Its words in lower case, and its numbers without their leading zeros.</summary>
    public static string[] PartsOf(string name) =>
    [
        .. Part().Matches(name.Replace("/", ""))
            .Select(part => part.Value.TrimStart('0').PadLeft(1, '0').ToLowerInvariant()),
    ];

    /// <summary>Is the same for the spellings of one name: its parts, less words such as "MSN" and "no".</summary>
    public static string KeyOf(string name) =>
        string.Join(' ', PartsOf(name).Where(part => !SerialWords.Contains(part) && !NumberWords.Contains(part)));

    /// <summary>Whether it says that it is an aircraft's, as "MSN 21" does, or is a bare number.</summary>
    public static bool IsSerial(string name) =>
        PartsOf(name) is [_, ..] parts && (parts.Intersect(SerialWords).Any() || parts.All(IsNumber));

    /// <summary>Whether one name's parts are among the other's, or both have the same numbers.</summary>
    public static bool AreOne(string name, string other)
    {
        (string[] own, string[] others) = (PartsOf(name), PartsOf(other));
        if (own.Length == 0 || others.Length == 0)
            return name == other;
        bool haveSameNumbers = own.Any(IsNumber) && own.Where(IsNumber).SequenceEqual(others.Where(IsNumber));
        return haveSameNumbers || own.All(others.Contains) || others.All(own.Contains);
    }

    /// <summary>
    /// What tells each of some names from the others, and the parts that they all begin with. "Upper MSN 21" and
    /// "Upper MSN 22" begin with "upper" and "msn", and differ in "21" and "22".
    /// </summary>
    public static (string[] Shared, string[][] Own) Distinguish(string[] names)
    {
        string[][] parts = Array.ConvertAll(names, PartsOf);
        int shortest = names.Length > 1 ? parts.Min(name => name.Length) : 0;
        int Shared(Func<string[], int, string> partAt) => Enumerable.Range(0, shortest)
            .TakeWhile(at => parts.All(name => partAt(name, at) == partAt(parts[0], at)))
            .Count();
        (int before, int after) = (Shared((name, at) => name[at]), Shared((name, at) => name[^(at + 1)]));
        return (parts[0][..before], Array.ConvertAll(parts, name => name.Skip(before).SkipLast(after).ToArray()));
    }

    /// <summary>The label that says which aircraft a run is for, such as serial=1042.</summary>
    public static KeyValuePair<string, string>? LabelIn(IDictionary<string, string> labels) => Labels.InOrder(labels)
        .Where(label => SerialWords.Any(word => Says(label.Key, word)))
        .Cast<KeyValuePair<string, string>?>()
        .FirstOrDefault();

    private static bool Says(string key, string word) => Spelling.Fold(key) is var folded
        && (folded == word || NumberWords.Any(number => folded == word + number));

    private static bool IsNumber(string part) => char.IsAsciiDigit(part[0]);

    [GeneratedRegex(@"\p{L}+|[0-9]+")]
    private static partial Regex Part();
}
