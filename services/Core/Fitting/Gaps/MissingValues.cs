namespace FixtureMesh.Fitting.Gaps;

/// <summary>What instruments write for a point that they missed.</summary>
internal static class MissingValues
{
    /// <summary>No joint is fastened across so many mm, so a round number beyond this is a code.</summary>
    public const double WidestGap = 50;

    private static readonly HashSet<string> Words = new(StringComparer.OrdinalIgnoreCase)
    {
        "nan", "-nan", "+nan", "-nan(ind)", "1.#QNAN", "-1.#IND", "inf", "-inf", "+inf", "infinity", "-infinity", "na",
        "n/a", "#N/A", "#NV", "<NA>", "n.a.", "null", "none", "missing", "invalid", "no data", "nodata", "-", "--",
        "---", "?", "*", "***",
    };

    public static bool IsWord(string cell) => cell.Length > 0 && Words.Contains(cell);

    /// <summary>Such as -9999, 999.99, 32767 or 3.4e38.</summary>
    /// <param name="size">The size of its unit in mm. 999 µm is a gap.</param>
    public static bool IsCode(double number, double size)
    {
        bool couldBeGap = Math.Abs(number * size) < WidestGap;
        if (Math.Abs(number) < 99)
            return !couldBeGap && Math.Abs(number) is 9.99 or 9.999 or 9.9999;
        if (couldBeGap && number is > -999 and < 9999)
            return false;
        return Math.Abs(number) is 32767 or 32768 or 65535 or >= 1e9
            || Math.Floor(Math.Abs(number)).ToString("F0").All(digit => digit == '9');
    }
}
