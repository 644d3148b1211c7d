using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <param name="Size">In mm, or in N.</param>
internal sealed record Unit(string Name, double Size, bool IsLength)
{
    public static Unit OfLength(double size) => new(
        new[] { "mm", "cm", "m", "um", "inch", "mil", "ft" }.FirstOrDefault(
            name => Units.LengthNamed(name) == size, $"{size:G6} mm"),
        size,
        IsLength: true);
}

/// <summary>The one place that finds units in a table's text: in its headings, its cells and its titles.</summary>
internal static partial class UnitText
{
    /// <summary>Reads text that is a unit and nothing else, such as "[in.]", "in mm" or "x0.001 inch".</summary>
    public static Unit? Parse(string text)
    {
        if (text.Length > 40 || Whole().Match(text) is not { Success: true } match)
            return null;
        string name = match.Groups["name"].Value;
        double factor = match.Groups["over"].Success ? 1 / double.Parse(match.Groups["over"].Value)
            : match.Groups["times"].Success ? double.Parse(match.Groups["times"].Value.Replace(',', '.'))
            : 1;
        if (Units.LengthNamed(name) is double length)
            return Unit.OfLength(factor * length);
        return Units.ForceNamed(name) is double force ? new Unit(name, factor * force, IsLength: false) : null;
    }

    /// <summary>Parts a heading from its unit, which may stand in brackets anywhere, or at its end.</summary>
    public static (string Title, Unit? Unit) Split(string heading)
    {
        if (heading.Length > 300)
            return (heading, null);
        foreach (Match brackets in Bracketed().Matches(heading))
        {
            string[] within = brackets.Groups[1].Value.Split([", ", ";"], StringSplitOptions.TrimEntries);
            string rest = heading.Remove(brackets.Index, brackets.Length).Trim();
            if (Parse(within[^1]) is Unit unit && rest.Length > 0)
                return (within.Length > 1 ? $"{rest} ({string.Join(", ", within[..^1])})" : rest, unit);
        }

        if (AtEnd().Match(heading) is not { Success: true } end || Parse(end.Groups["unit"].Value) is not Unit last)
            return (heading, null);

        // One letter is more often a label, as in "Panel M", unless the rest is a known quantity.
        string title = end.Groups["title"].Value;
        bool isDoubtful = end.Groups["unit"].Value is [char letter] && char.IsLetter(letter)
            && !end.Groups["sure"].Success;
        return isDoubtful && !Headings.IsQuantity(title) ? (heading, null) : (title, last);
    }

    /// <summary>Parts a cell such as 0.012" into its number and its unit.</summary>
    public static (string Number, Unit? Unit) SplitCell(string cell)
    {
        if (cell.Length is 0 or > 60 || char.IsAsciiDigit(cell[^1])
            || InCell().Match(cell) is not { Success: true } match)
            return (cell, null);
        return Parse(match.Groups["unit"].Value) is Unit unit ? (match.Groups["number"].Value, unit) : (cell, null);
    }

    /// <summary>The units of length that a table's titles give. "Units: …" outweighs a mention in passing.</summary>
    public static Unit[] InTitles(IReadOnlyList<string> titles)
    {
        Unit[] Found(Regex pattern) =>
        [
            .. titles.Where(title => title.Length <= 1000)
                .SelectMany(title => pattern.Matches(title))
                .Select(LengthIn)
                .OfType<Unit>()
                .Distinct(),
        ];
        return Found(Declared()) is { Length: > 0 } declared ? declared : Found(Mentioned());
    }

    /// <summary>In "units are in mm", the word "in" is no unit.</summary>
    private static Unit? LengthIn(Match match)
    {
        string[] words = [.. match.Groups["unit"].Captures.Select(word => word.Value)];
        bool IsPreposition(int at) => words[at].Equals("in", StringComparison.OrdinalIgnoreCase)
            && at + 1 < words.Length && Parse(words[at + 1]) is { IsLength: true };
        return words.Where((_, at) => !IsPreposition(at))
            .Select(Parse)
            .FirstOrDefault(unit => unit is { IsLength: true });
    }

    [GeneratedRegex(
        @"^[\s\[({<]*(units?\s*[:=]\s*|(in|en)\s+)?([x×]?\s*(1/(?<over>10{1,6})|(?<times>0?[.,]0{0,5}1|1e-[1-6])))?"
            + @"\s*(?<name>[\p{L}""″”']+\.?)[\s\])}>]*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Whole();

    [GeneratedRegex(@"\s*[\[({<]([^\[\](){}<>]+)[\])}>]")]
    private static partial Regex Bracketed();

    /// <summary>After a separator, after "in", or as the last word of GapMm.</summary>
    [GeneratedRegex(
        @"^(?<title>.+?)((?<sure>\s*[,/:]\s*|[ _](?i:in|en)[ _])|[\s_.-]+|(?<=\p{Ll})(?=\p{Lu})|(?=[""″”]))"
            + @"(?<unit>(\p{L}+\.?|[""″”]))$")]
    private static partial Regex AtEnd();

    [GeneratedRegex(@"^(?<number>.*[0-9][.,]?)\s*(?<unit>[^0-9\s.,][^0-9]*)$")]
    private static partial Regex InCell();

    [GeneratedRegex(
        @"\b((length|linear|distance)_?)?(units?|uom|einheit(en)?|unités?|единицы)\b"
            + @"([^\p{L}""″\d]{1,6}(?<unit>\p{L}+|[""″])){1,4}",
        RegexOptions.IgnoreCase)]
    private static partial Regex Declared();

    /// <summary>"Gaps in inches" or "Survey (inch)", but not "Probe diameter (mm): 3".</summary>
    [GeneratedRegex(
        @"(\b(in|en)\s+(?<unit>(?!in\b)\p{L}{2,})\b|[\[(](?<unit>\p{L}{2,}\.?)[\])])(?![\s:=,;]*[-+.\d])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Mentioned();
}
