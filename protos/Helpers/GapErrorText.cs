using System.Globalization;

namespace FixtureMesh.V1;

/// <summary>The error of the gaps as people type it: a length, the word fit, or both.</summary>
public static class GapErrorText
{
    public const string Expected = "a length such as 0.02, the word fit, or both, as in fit+0.02";

    private const string Fit = "fit";

    /// <summary>Null if it is none of those.</summary>
    public static (bool FromFit, double Stated)? Parse(string text)
    {
        string[] terms = text.Split('+', 2, StringSplitOptions.TrimEntries);
        bool fromFit = terms[0].Equals(Fit, StringComparison.OrdinalIgnoreCase);
        string length = fromFit ? terms.ElementAtOrDefault(1) ?? "0" : text;
        bool isNumber = double.TryParse(length, NumberStyles.Float, CultureInfo.InvariantCulture, out double stated);
        return isNumber && stated is >= 0 and < double.PositiveInfinity ? (fromFit, stated) : null;
    }
}
