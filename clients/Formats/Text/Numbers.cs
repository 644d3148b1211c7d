using System.Globalization;

namespace FixtureMesh.Formats.Text;

/// <summary>Numbers as programs write them.</summary>
internal static class Numbers
{
    public static bool TryInteger(ReadOnlySpan<char> field, out int value) =>
        int.TryParse(field, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    /// <summary>Reads a finite real. Fortran's 1.5D3, and 1.5-3 with no letter at all, are understood.</summary>
    public static bool TryReal(ReadOnlySpan<char> field, out double value)
    {
        if (double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return double.IsFinite(value);

        field = field.Trim();
        int letter = field.IndexOfAny('D', 'd'), sign = field.LastIndexOfAny('+', '-');
        if (field.Length > 60 || (letter <= 0 && (sign <= 0 || !field.Contains('.'))))
            return false;
        string plain = letter > 0 ? $"{field[..letter]}E{field[(letter + 1)..]}" : $"{field[..sign]}E{field[sign..]}";
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }
}
