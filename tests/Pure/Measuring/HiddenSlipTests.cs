using FixtureMesh.Formats.Joints;
using static FixtureMesh.Tests.Pure.Measuring.PlateTables;

namespace FixtureMesh.Tests.Pure.Measuring;

/// <summary>Slips that no heading gives away, and sound tables that look like them.</summary>
public sealed class HiddenSlipTests : IDisposable
{
    private static readonly (double X, double Y)[] Scan = Grid(20), Sparse = Grid(100);

    private readonly PlateTables _joint = new();

    public void Dispose() => _joint.Dispose();

    [Fact]
    public void Inches_OfAnAircraftThatIsFourTimesWorse_AreRefusedAndNoOneUnitIsSuggested() => Assert.Matches(
        "name no unit.*in inch.*in cm", _joint.Refusal(Table(Scan, (x, y) => 3.5 * Wave(x, y) / 25.4)));

    [Fact]
    public void Zeros_AtTheEndOfASparseTable_AreMissedPoints() =>
        Assert.Contains("write 0.001", _joint.Refusal(Table(Sparse, (x, _) => x > 750 ? 0 : 0.6 + x / 1e4)));

    [Fact]
    public void Zero_AtOneOfSomeSparsePoints_IsKeptWithAWarning()
    {
        JointDraft draft = _joint.Read(Table(Sparse, (x, y) => (x, y) == (500, 100) ? 0 : 0.6 + x / 1e4));

        Assert.Equal(0, GapsOf(draft).Min(), 1e-9);
        Assert.Contains("write NaN if they were missed", WarningsOf(draft));
    }

    [Fact]
    public void FeelerReadings_ThatTaperToZeroInBlades_AreTrue() => Assert.Empty(WarningsOf(
        _joint.Read(Table(Grid(50), (x, _) => Math.Max(0, 0.15 * Math.Round((x - 300) / 75)), "Gap (mm)"))));

    [Theory]
    [InlineData("Status", "OK", "NOT MEASURED")]
    [InlineData("Valid", "1", "0")]
    public void Rows_ThatAColumnMarksAsMissed_AreNoGaps(string heading, string measured, string missed)
    {
        string rows = string.Concat(Scan.Select(at => $"{at.X},{at.Y},1,{(at.X > 700 ? missed : measured)}\n"));

        Assert.Contains("are missing", _joint.Refusal($"x,y,Gap,{heading}\n{rows}"));
    }

    [Theory]
    [InlineData(0, 880, 200)]
    [InlineData(0, 1000, 100)]
    [InlineData(1, 1000, 200)]
    public void DenseScan_ThatLeavesOutAnEndASideOrABand_IsRefused(int bands, double right, double top)
    {
        var kept = Scan.Where(at => at.X <= right && at.Y <= top && (bands == 0 || at.X is <= 460 or >= 740));

        Assert.Contains("too little of the zone", _joint.Refusal(Table(kept)));
    }

    [Fact]
    public void SlipInOneSerial_IsRefusedByThatName() => Assert.Contains(
        "on aircraft 'MSN 21'",
        _joint.Refusal("Serial,x,y,Gap\nMSN 21,5,5,1\n"
            + string.Concat(Sparse.Select(at => $"MSN 12,{at.X},{at.Y},1\n"))));

    [Fact]
    public void Cap_ThatNoHeadingNames_IsRefused() =>
        Assert.Contains("look capped", _joint.Refusal(Table(Scan, (x, y) => Math.Min(Wave(x, y), 1.1))));

    [Theory]
    [InlineData("Serial: MSN 1041", "MSN 1041")]
    [InlineData("Aircraft no. 77", "77")]
    [InlineData("Gap survey of msn-12, left wing", "msn-12")]
    [InlineData("Scanner serial 889121", "gap")]
    public void Title_NamesTheAircraft(string title, string name) =>
        Assert.Equal([name], _joint.Read($"{title}\n{Table(Scan)}").Joint.Samples);

    [Fact]
    public void GivenName_ThatTheTitleContradicts_IsWarnedOf() => Assert.Contains(
        "calls its aircraft 'MSN 1041'", WarningsOf(_joint.Read(["MSN 1041\n" + Table(Scan)], null, "MSN 1042")));

    [Theory]
    [InlineData("x,y,MSN 1,MSN 2", "{0},{1},1,1.5\n")]
    [InlineData("Serial,x,y,Gap", "1,{0},{1},1\n2,{0},{1},1.5\n")]
    public void GivenName_PicksOneOfSeveralAircraft(string header, string row)
    {
        string table = $"{header}\n{string.Concat(Sparse.Select(at => string.Format(row, at.X, at.Y)))}";

        JointDraft draft = _joint.Read([table], null, "MSN 2");

        Assert.Equal(["MSN 2"], draft.Joint.Samples);
        Assert.All(GapsOf(draft), gap => Assert.Equal(1.5, gap, 1e-9));
    }
}
