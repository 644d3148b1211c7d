using System.Text.RegularExpressions;
using FixtureMesh.V1;

namespace FixtureMesh.Formats.Tables;

/// <summary>Finds a power of ten beside a unit, and text that looks like a unit which no reader knows.</summary>
internal static partial class UnitScales
{
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    private static readonly string[] LongNames =
        ["inches", "millimeter", "millimetres", "microns", "micrometer", "thousandths"];

    /// <summary>
    /// Takes a scale such as "x 10^-3" or "/100" out of a text. Its factor is NaN for one such as "x 1000", since that
    /// may say either what to multiply by or what was multiplied by.
    /// </summary>
    public static (string Without, double Factor)? Find(string text)
    {
        if (Scale().Match(text) is not { Success: true } scale)
            return null;
        string power = string.Concat(scale.Groups["power"].Value.Select(Lowered));
        int exponent = scale.Groups["zeros"].Success ? -scale.Groups["zeros"].Length
            : power.Length > 0 ? int.Parse(power)
            : 1;
        return (text.Remove(scale.Index, scale.Length), exponent < 0 ? double.Parse($"1e{exponent}") : double.NaN);
    }

    /// <summary>The part of a heading that looks like a unit, for a heading whose unit could not be read.</summary>
    public static string? UnitLikePartOf(string heading)
    {
        foreach (Match brackets in Brackets().Matches(heading))
        {
            string within = brackets.Groups[1].Value.Trim();
            bool isPlacedAsAUnit = brackets.Value[0] == '[' && within.Length > 0 && within.All(char.IsLower)
                && Headings.Of(new Column(0, within, null)) == Meaning.Unknown;
            if (UnitText.Parse(within) is null && (isPlacedAsAUnit || LooksLikeAUnit(within)))
                return within;
        }

        return heading.Split(' ', '_') is [_, .., string last] && Symbol().IsMatch(last) ? last : null;
    }

    /// <summary>A known unit with a factor or a power, a misspelt one, or the symbol of some other.</summary>
    public static bool LooksLikeAUnit(string text)
    {
        string[] words = [.. Letters().Matches(text).Select(word => word.Value.ToLowerInvariant())];
        bool IsUnit(string word) => Units.LengthNamed(word) is not null;
        bool isFormula = words.Any(IsUnit) && words.All(word => IsUnit(word) || word is "x" or "e" or "th" or "ths");
        bool IsMisspelt(string word) =>
            word.Length > 3 && LongNames.Any(name => Spelling.Distance(word, name) <= name.Length / 4);
        return isFormula || Symbol().IsMatch(text) || (words is [string only] && IsMisspelt(only));
    }

    private static char Lowered(char letter) => letter switch
    {
        '⁻' or '−' or '–' => '-',
        _ when Raised.Contains(letter) => (char)('0' + Raised.IndexOf(letter)),
        _ => letter,
    };

    [GeneratedRegex(
        @"([x×*·]\s*)?(?<![\d.])(10\s*(\^|\*\*)\s*(\((?<power>[-−–+]?[0-9])\)|(?<power>[-−–+]?[0-9]))"
        + @"|10(?<power>⁻?[¹²³⁴⁵⁶])|1(\.0*)?e(?<power>[-+]0?[0-9]))(?!\d)"
        + @"|(?<=.)(?<![\p{L}\d])[x×*]\s*(10(?<power>[-−–][0-9])|0?[.,](?<zeros>0{0,5}1)|1[,. ]?0{1,6})(?!\d)"
        + @"|(?<=\b(mm|in|inch|m)\s*)/\s*1(?<zeros>0{1,6})(?!\d)",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Scale();

    [GeneratedRegex(
        @"^([ndkp]m|m{3}|[µμ]|%|px|pixels?|m?V|volts?|counts?|yd|yards?|tenths?|hundredths?|\p{L}*met(er|re)s?)$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"[\[({]([^\[\](){}]+)[\])}]")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();
}
