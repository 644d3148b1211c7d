namespace FixtureMesh.Wording;

/// <summary>
/// Gaps as a feeler gauge would show them: to 0.01 mm, or finer beside a finer tolerance. Rounding never makes a gap
/// seem to lie on the other side of the tolerance, so 0.2004 mm beside 0.2 mm keeps its digits.
/// </summary>
public readonly record struct Gauge(double Tolerance)
{
    private const int UsualDecimals = 2, FinestUsualDecimals = 4, MostDecimals = 9;

    /// <summary>Enough for two digits of the tolerance, and for all that it was typed with.</summary>
    private int Decimals
    {
        get
        {
            int decimals = UsualDecimals;
            bool IsCoarse(double tolerance) =>
                tolerance < Math.Pow(10, 1 - decimals) || Rounded(tolerance, decimals) != tolerance;
            while (decimals < FinestUsualDecimals && IsCoarse(Tolerance))
                decimals++;
            return decimals;
        }
    }

    /// <summary>A gap that the tolerance applies to.</summary>
    public string Judged(double gap, bool meets) => Millimetres(gap, DecimalsOf(gap, meets));

    /// <summary>Any other gap, which is still read against the tolerance.</summary>
    public string Read(double gap) => Judged(gap, meets: gap <= Tolerance + Domain.Criterion.GapSlack);

    /// <summary>The difference between two gaps.</summary>
    public string Step(double size) => Step(size, Decimals);

    /// <summary>How far a gap is from the tolerance. It adds up with the gap as that is shown.</summary>
    public string Margin(double gap, bool meets)
    {
        int decimals = DecimalsOf(gap, meets);
        string size = Step(Math.Abs(Tolerance - Rounded(gap, decimals)), decimals);
        return $"{size} {(meets ? "under" : "over")} the tolerance";
    }

    private static string Step(double size, int decimals) => Rounded(size, decimals) == 0
        ? $"less than {Millimetres(Math.Pow(10, -decimals), decimals)}"
        : Millimetres(size, decimals);

    private static double Rounded(double gap, int decimals) => double.Parse(gap.ToString($"F{decimals}"));

    /// <summary>Adding 0 takes the sign off a negative zero.</summary>
    private static string Millimetres(double gap, int decimals) =>
        $"{(Rounded(gap, decimals) + 0).ToString($"F{decimals}")} mm";

    private int DecimalsOf(double gap, bool meets)
    {
        for (int decimals = Decimals; decimals <= MostDecimals; decimals++)
        {
            if (Rounded(gap, decimals) <= Tolerance == meets)
                return decimals;
        }

        // The gap exceeds the tolerance by the solver's noise alone.
        return MostDecimals;
    }
}
