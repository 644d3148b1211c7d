using System.Globalization;
using System.Text.RegularExpressions;

namespace FixtureMesh.Formats.Tables;

/// <summary>Numbers as people and spreadsheets write them: with either decimal mark, and perhaps with grouped digits.</summary>
internal static partial class TypedNumber
{
    /// <summary>Whether a cell such as 1,234 or 1.234 means one thing under each decimal mark.</summary>
    public static bool IsAmbiguous(string cell) => cell.Length is >= 5 and <= 8 && cell[^4] is '.' or ',' && OneGroup().IsMatch(cell);

    public static bool Is(string cell) => ParseEither(cell) is not null;

    /// <summary>Reads a cell under whichever decimal mark fits it, the point first.</summary>
    public static double? ParseEither(string cell) => Parse(cell, '.') ?? Parse(cell, ',');

    /// <summary>The decimal mark that a cell shows beyond doubt, or null.</summary>
    public static char? MarkShownBy(string cell) =>
        IsAmbiguous(cell) || cell.AsSpan().IndexOfAny('.', ',') < 0 ? null : (Parse(cell, '.'), Parse(cell, ',')) switch
        {
            (not null, null) => '.',
            (null, not null) => ',',
            _ => null,
        };

    /// <summary>Reads a finite number under a given decimal mark, or returns null.</summary>
    public static double? Parse(string cell, char mark)
    {
        if (mark == '.' && Plain(cell) is double plain)
            return plain;
        Match match = (mark == '.' ? PointNumber() : CommaNumber()).Match(cell.Replace('\u2212', '-').Replace('\u2013', '-'));
        return match.Success
            ? Plain($"{match.Groups["sign"]}{string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit))}.{match.Groups["rest"]}")
            : null;
    }

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(@"^(?<sign>[-+]?)(?<whole>[0-9]*|[1-9][0-9]{0,2}([, '’\u00A0\u202F][0-9]{3})+)(\.(?<rest>[0-9]*([eE][-+]?[0-9]+)?))?$")]
    private static partial Regex PointNumber();

    [GeneratedRegex(@"^(?<sign>[-+]?)(?<whole>[0-9]*|[1-9][0-9]{0,2}([. '’\u00A0\u202F][0-9]{3})+)(,(?<rest>[0-9]*([eE][-+]?[0-9]+)?))?$")]
    private static partial Regex CommaNumber();
}
