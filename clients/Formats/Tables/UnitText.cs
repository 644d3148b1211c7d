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

    public Unit Times(double factor) => IsLength ? OfLength(Size * factor) : this with { Size = Size * factor };
}

/// <param name="IsDoubtful">Whether the unit may be a label, as the M of "Gap M". It then stays in the title.</param>
internal sealed record Heading(string Title, Unit? Unit, bool IsDoubtful = false)
{
    public string? UnreadUnit { get; init; }
}

/// <summary>The one place that reads units as tables write them, and finds them in headings and cells.</summary>
internal static partial class UnitText
{
    /// <summary>The names of lengths that mean nothing else, wherever they stand.</summary>
    public const string PlainNames =
        "inch(es)?|zoll|thou|thousandths|mils|mm|millimet(er|re)s?|microns?|micromet(er|re)s?|[uµμ]m";

    /// <summary>Reads text that is a unit and nothing else, such as "[in.]", "in mm" or "x0.001 inch".</summary>
    public static Unit? Parse(string text)
    {
        if (text.Length > 40)
            return null;
        if (Whole().Match(text) is not { Success: true } match)
            return UnitScales.Find(text) is (string rest, > 0 and double scale) ? Parse(rest)?.Times(scale) : null;
        string name = match.Groups["name"].Value;
        double factor = match.Groups["over"].Success ? 1 / double.Parse(match.Groups["over"].Value)
            : match.Groups["times"].Success ? double.Parse(match.Groups["times"].Value.Replace(',', '.'))
            : 1;
        if (Units.LengthNamed(name) is double length)
            return Unit.OfLength(factor * length);
        return Units.ForceNamed(name) is double force ? new Unit(name, factor * force, IsLength: false) : null;
    }

    /// <summary>Parts a heading from its unit, which may stand in brackets, at its end, or among its words.</summary>
    public static Heading Split(string heading)
    {
        if (heading.Length > 300)
            return new Heading(heading, null);
        if (UnitScales.Find(heading) is not (string rest, double scale))
            return Unscaled(heading);
        return Unscaled(rest.Replace("()", "").Trim()) is { Unit: Unit unit, UnreadUnit: null } read && scale > 0
            ? new Heading(read.Title, unit.Times(scale))
            : new Heading(heading, null) { UnreadUnit = heading };
    }

    /// <summary>Parts a cell such as 0.012" into its number and its unit.</summary>
    public static (string Number, Unit? Unit) SplitCell(string cell)
    {
        if (cell.Length is 0 or > 60 || char.IsAsciiDigit(cell[^1])
            || InCell().Match(cell) is not { Success: true } match)
            return (cell, null);
        return Parse(match.Groups["unit"].Value) is Unit unit ? (match.Groups["number"].Value, unit) : (cell, null);
    }

    private static Heading Unscaled(string heading)
    {
        if (InBrackets(heading) is Heading bracketed)
            return bracketed;
        Heading? read = Last(heading) ?? AmongWords(heading);
        return UnitScales.UnitLikePartOf(heading) is string unread && Parse(unread) is null
            ? new Heading(heading, null) { UnreadUnit = unread }
            : read ?? new Heading(heading, null);
    }

    private static Heading? InBrackets(string heading)
    {
        foreach (Match brackets in Bracketed().Matches(heading))
        {
            string[] within = brackets.Groups[1].Value.Split([", ", ";"], StringSplitOptions.TrimEntries);
            string rest = heading.Remove(brackets.Index, brackets.Length).Trim();
            if (Parse(within[^1]) is Unit unit && rest.Length > 0)
                return new Heading(within.Length > 1 ? $"{rest} ({string.Join(", ", within[..^1])})" : rest, unit);
        }

        return null;
    }

    private static Heading? Last(string heading)
    {
        if (AtEnd().Match(heading) is not { Success: true } end || Parse(end.Groups["unit"].Value) is not Unit unit)
            return null;
        (string title, string name) = (end.Groups["title"].Value, end.Groups["unit"].Value);
        bool isSure = name switch
        {
            "N" or "n" => Headings.IsForce(title),
            _ when end.Groups["sure"].Success => true,
            "M" => Headings.Of(new Column(0, title, null)) == Meaning.Coordinate,
            "m" or "CM" or "FT" or "MIL" => Headings.IsLength(title),
            _ => true,
        };
        return isSure ? new Heading(title, unit) : new Heading(heading, unit, IsDoubtful: true);
    }

    /// <summary>After a number, as in "Gap 2 inch probe", a unit may belong to that number.</summary>
    private static Heading? AmongWords(string heading)
    {
        if (Embedded().Match(heading) is not { Success: true } word || Parse(word.Groups["unit"].Value) is not { } unit)
            return null;
        string rest = heading.Remove(word.Index, word.Length).Trim(' ', '_', '-');
        if (rest.Length == 0)
            return null;
        bool followsNumber = heading[..word.Groups["unit"].Index].TrimEnd() is [.., >= '0' and <= '9'];
        return followsNumber ? new Heading(heading, unit, IsDoubtful: true) : new Heading(rest, unit);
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

    /// <summary>A word that can only be a unit, the "in" of Gap_in_MSN12, or the end of GAPINCH.</summary>
    [GeneratedRegex(
        $@"\s*\((decimal\s+)?(?<unit>{PlainNames})\)|[\s_-]*(in\s+)?(?<!\p{{L}})(?<unit>{PlainNames})(?![\p{{L}}\d])"
            + @"|_(?<unit>in)(?=_)|(?<=^gaps?|^dev)(?<unit>inch(es)?|mm|thou)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Embedded();
}
