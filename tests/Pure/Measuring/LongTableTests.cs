using FixtureMesh.Formats.Joints;
using static FixtureMesh.Tests.Pure.Measuring.PlateTables;

namespace FixtureMesh.Tests.Pure.Measuring;

/// <summary>Scans of 2,121 points, whose first 630 rows do not show what a column holds.</summary>
public sealed class LongTableTests : IDisposable
{
    private readonly PlateTables _joint = new();

    public void Dispose() => _joint.Dispose();

    [Theory]
    [InlineData("Nominal,Dev", "0,{gap}", "0.5,{gap}", "is a deviation from 'Nominal'")]
    [InlineData("Gap,Actual", "{gap},{gap}", "{gap},{wider}", "and so may 'Actual'")]
    [InlineData("Gap,Actual", "{gap},", "{gap},{wider}", "and so may 'Actual'")]
    [InlineData("Gap,Clearance", "{gap},{gap}", "{gap},{wider}", "could each be the gap")]
    [InlineData("Gap,Dev", "{flat},{flat}", "{flat},{gap}", "and so may 'Dev'")]
    [InlineData("Gap MSN 12,Gap MSN 13", "{gap},", "{gap},{wider}", "MSN 13")]
    public void Rival_ThatShowsOnlyInLaterRows_IsNotPassedOver(
        string headings, string early, string late, string cause) =>
        Assert.Contains(cause, _joint.Refusal(Scan(headings, early, late)));

    [Theory]
    [InlineData("{gap},pending", "{gap},{wider}")]
    [InlineData("{gap},{wider}", "{gap},pending")]
    public void Aircraft_WithTextAmongItsGaps_IsNotLeftOut(string early, string late) => Assert.Contains(
        "'pending' is not a finite number", _joint.Refusal(Scan("Gap MSN 12,Gap MSN 13", early, late)));

    [Fact]
    public void Aircraft_WithAFewGapsAmongText_IsWarnedOf()
    {
        string table = Scan("Gap MSN 12,Gap MSN 13", "{gap},pending", "{gap},pending") + "505,105,1,2.5\n";

        Assert.Contains("'Gap MSN 13' is left out: most of its cells are no numbers", WarningsOf(_joint.Read(table)));
    }

    [Fact]
    public void Status_ThatIsMostlyADash_StillMarksAMissedPoint()
    {
        string table = Scan("Gap,Status", "{gap},-", "{gap},-") + "505,105,0.1,Not measured\n";

        Assert.Contains("1 of its gaps", WarningsOf(_joint.Read(table)));
    }

    [Fact]
    public void Preload_InLaterRows_IsWarnedOf() => Assert.Contains(
        "'Preload' is left out", WarningsOf(_joint.Read(Scan("Gap,Preload", "{gap},0", "{gap},250"))));

    [Theory]
    [InlineData("Gap,{gap}", "Flush,0.01")]
    [InlineData("GAP_{point},{gap}", "FLUSH_{point},0.01")]
    public void Flushness_AfterAllTheGaps_IsLeftOut(string gapRow, string flushRow)
    {
        string gaps = Scan("Feature,Value", gapRow, gapRow);
        string flushness = Scan("", flushRow, flushRow).Split('\n', 2)[1].Replace("0,", "1,");

        Close.Within(1e-12, GapsOf(_joint.Read(gaps)), GapsOf(_joint.Read(gaps + flushness)));
    }

    [Fact]
    public void Gaps_ThatAreEvenInTheFirstRows_AreNoLimit()
    {
        JointDraft draft = _joint.Read(Scan("Scanned Gap Upper Panel", "0.9", "{gap}"));

        Assert.Equal(Wave(1000, 200), GapsOf(draft)[^1], 0.01);
    }

    [Fact]
    public void Code_ForAMissedDeviation_MakesNoRival()
    {
        string table = Scan("Gap,Dev", "{gap},{wider}", "{gap},{wider}") + "505,105,1,-9999\n";

        Assert.Single(_joint.Read(table).Joint.Samples);
    }

    private static string Scan(string headings, string early, string late)
    {
        string Row((double X, double Y) at) => $"{at.X},{at.Y},{(at.X < 300 ? early : late)}\n"
            .Replace("{gap}", $"{Wave(at.X, at.Y):F4}")
            .Replace("{wider}", $"{Wave(at.X, at.Y) + 0.4:F4}")
            .Replace("{point}", $"{100 * at.X + at.Y / 10}")
            .Replace("{flat}", $"{0.2 + at.Y / 1e4:F4}");
        return $"x,y,{headings}\n" + string.Concat(Grid(10).Select(Row));
    }
}
