using System.Text.RegularExpressions;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Formats.Gaps;

/// <summary>The aircraft that a table's title or its sheet's name gives, as in "Serial: MSN 1041".</summary>
internal static partial class TitledAircraft
{
    /// <summary>Null if they name none, or several.</summary>
    public static string? Of(Table table)
    {
        IEnumerable<string> names = table.Titles.Append(table.Sheet ?? "")
            .SelectMany(title => Serial().Matches(title))
            .Select(found => found.Groups["name"].Value);
        return names.DistinctBy(name => string.Concat(name.Where(char.IsAsciiDigit))).ToArray() is [string only]
            ? only
            : null;
    }

    public static bool IsNamedIn(string line) => Serial().IsMatch(line);

    /// <summary>A bare "Serial" counts only at the start of a line, since an instrument has one too.</summary>
    [GeneratedRegex(
        @"\b(?<name>MSN[\s_:#-]{0,3}\d{1,6})\b"
            + @"|^[\W_]{0,4}(aircraft|shipset|tail|serial)([\s_]?(serial|no|nr|number|id)\.?){0,2}[\s:=#,;]{1,4}"
            + @"(?<name>(\p{L}{1,4}[\s-]?)?\d{1,8})\b",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Serial();
}
