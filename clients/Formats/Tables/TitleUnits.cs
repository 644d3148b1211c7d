using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <summary>Finds the unit of length in the titles and comments above a table.</summary>
internal static partial class TitleUnits
{
    private const int LongestTitle = 1000;

    /// <summary>The units that the titles give the table. "Units: …" outweighs a mention in passing.</summary>
    public static Unit[] Given(string[] titles)
    {
        Unit[] declared = Found(titles, Declared(), DeclaredBy);
        return declared.Length > 0 ? declared : Found(titles, Mentioned(), MentionedBy);
    }

    /// <summary>The units that the titles name at all, also for something else, as in "2 inch probe".</summary>
    public static Unit[] Named(string[] titles) => Found(titles, Mentioned(), UnitOf);

    private static Unit[] Found(string[] titles, Regex pattern, Func<Match, Unit?> read) =>
    [
        .. titles.Where(title => title.Length <= LongestTitle)
            .SelectMany(title => pattern.Matches(title))
            .Select(read)
            .OfType<Unit>()
            .Where(unit => unit.IsLength)
            .Distinct(),
    ];

    private static Unit? UnitOf(Match match) => UnitText.Parse(match.Groups["unit"].Value);

    private static bool IsInitials(string word) => word is "M" or "CM" or "FT" or "MIL";

    private static Unit? MentionedBy(Match match)
    {
        (string before, string after) = (match.Result("$`"), match.Result("$'"));
        bool isOfSomethingElse = NumberOrOrigin().IsMatch(before) || ValueOrTarget().IsMatch(after);
        bool isLabel = match.Value[0] is '(' or '[' && IsInitials(match.Groups["unit"].Value);
        return isOfSomethingElse || isLabel ? null : UnitOf(match);
    }

    /// <summary>The first length among the words after "Units", which may name a force or an angle too.</summary>
    private static Unit? DeclaredBy(Match match)
    {
        string[] words = [.. match.Groups["unit"].Captures.Select(word => word.Value)];
        string[] marks = [.. match.Groups["mark"].Captures.Select(mark => mark.Value.Trim())];

        // As in "units are in mm" and "unit tested in hangar 3", but not "Units: in lbf".
        bool IsPreposition(int at) => words[at].Equals("in", StringComparison.OrdinalIgnoreCase)
            && at + 1 < words.Length
            && (UnitText.Parse(words[at + 1])?.IsLength ?? (marks[at] == "" && marks[at + 1] == ""));

        // As in "Business unit: CM".
        bool IsLabel(int at) => match.Groups["kind"].Success && IsInitials(words[at]);
        return words.Where((_, at) => !IsPreposition(at) && !IsLabel(at))
            .Select(word => UnitText.Parse(word.ToLowerInvariant() is "imperial" or "english" ? "inch" : word))
            .FirstOrDefault(unit => unit is { IsLength: true });
    }

    [GeneratedRegex(
        @"\b((length|linear|distance|gap|measurement)[_ ]?|(?<kind>\p{L}+ (?=unit\b)))?"
            + @"(units?|uom|einheit(en)?|unités?|единицы)\b((?<mark>[^\p{L}""″\d]{1,6})(?<unit>\p{L}+|[""″])){1,4}",
        RegexOptions.IgnoreCase)]
    private static partial Regex Declared();

    /// <summary>"Gaps in cm", "All values in in.", "Survey (inch)" or "Survey - inches".</summary>
    [GeneratedRegex(
        $@"(\b(in|en)\s+)?(?<!\p{{L}})(?<unit>{UnitText.PlainNames})(?!\p{{L}})"
            + @"|\b(in|en)\s+(?!in\s+\p{L})(?<unit>\p{L}{2,})\b|[\[(](?<unit>\p{L}{2,}\.?)[\])]",
        RegexOptions.IgnoreCase)]
    private static partial Regex Mentioned();

    /// <summary>What stands before the unit in "2 inch probe" and "converted from inches".</summary>
    [GeneratedRegex(
        @"(\bconverted from\b(?!.*\b(in)?to\b).*|\bfrom\s+|(?<![\p{L}\d-]|(MSN|No\.?|SN) )\d{1,3}([.,/]\d+)?[ -]?)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex NumberOrOrigin();

    /// <summary>What follows the unit in "Probe (mm): 3" and "mm to inch".</summary>
    [GeneratedRegex(@"^(\s+to\b|\s*[:=]\s*[-+]?[.\d]|[\s,;]*[-+]?[.,]?\d[\d.,]*[\s,;]*$)", RegexOptions.IgnoreCase)]
    private static partial Regex ValueOrTarget();
}
