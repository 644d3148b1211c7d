using CsCheck;
using FixtureMesh.Fitting.Measuring;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Joints;
using FixtureMesh.V1;
using static FixtureMesh.Tests.Pure.Measuring.PlateTables;

namespace FixtureMesh.Tests.Pure.Measuring;

/// <summary>Slips in a measurement, each of which would give too small a gap.</summary>
public sealed class MeasurerTests : IDisposable
{
    private static readonly (double X, double Y)[] Scan = Grid(20);

    private readonly PlateTables _joint = new();

    public void Dispose() => _joint.Dispose();

    [Theory]
    [InlineData("inch", 25.4)]
    [InlineData("m", 1000)]
    [InlineData("mil", 0.0254)]
    [InlineData("um", 0.001)]
    public void Gaps_InAnotherUnitThatIsNotStated_AreRefusedUntilItIs(string unit, double size)
    {
        string table = Table(Nodes, (x, y) => 0.5 * Wave(x, y) / size);

        Assert.Matches("name no unit.*--gap-unit", _joint.Refusal(table));
        Close.Within(1e-9, Nodes.Select(at => 0.5 * Wave(at.X, at.Y)), GapsOf(_joint.Read([table], unit)));
    }

    [Theory]
    [InlineData(0.5, "gap", "")]
    [InlineData(0.22, "gap", "fasteners that were in place")]
    [InlineData(0.04, "Gap (mm)", "fasteners that were in place")]
    [InlineData(0, "gap", "exactly 0")]
    public void Gaps_ThatAreSmallerThanTheKnownOnes_AreReadAndWarnedOfIfFarSo(
        double scale, string heading, string doubt)
    {
        string warnings = WarningsOf(_joint.Read(Table(Scan, (x, y) => scale * Wave(x, y), heading)));

        Assert.Contains(doubt, warnings);
        Assert.Equal(doubt.Length > 0, warnings.Length > 0);
    }

    [Fact]
    public void GivenUnit_ThatTheTableContradicts_IsRefused() => Assert.Contains(
        "is in inch, but its unit is given as mm",
        Assert.Throws<InputException>(() => _joint.Read([Table(Scan, heading: "Gap (in)")], "mm")).Message);

    [Fact]
    public void OneAircraftInInches_AmongOthers_IsRefused() => Assert.Contains(
        "the gaps of MSN 3 name no unit",
        _joint.Refusal("x,y,MSN 1,MSN 2,MSN 3\n" + string.Concat(Scan.Select(at => $"{at.X},{at.Y},1,1.1,0.04\n"))));

    /// <summary>Whatever its density, a scan that leaves out a third of the joint's length has no verdict.</summary>
    [Fact]
    public Task Scan_ThatLeavesOutAThirdOfTheJoint_IsRefused() =>
        Gen.Select(Gen.Double[8, 50], Gen.Double[0, 640]).ForAll(15, drawn =>
        {
            using var joint = new PlateTables();
            var kept = Grid(drawn.Item1).Where(at => at.X < drawn.Item2 || at.X > drawn.Item2 + 360);
            Assert.Contains("too little of the zone", joint.Refusal(Table(kept)));
        });

    /// <summary>
    /// Sparse readings are not refused for being sparse: here, one anywhere in each of so many cells.
    /// </summary>
    [Fact]
    public Task Readings_SpreadOverTheWholeJoint_AreTaken() =>
        Gen.Select(Gen.Int[5, 20], Gen.Int[0, 9999]).ForAll(30, drawn =>
        {
            using var joint = new PlateTables();
            var random = new Random(drawn.Item2);
            var readings =
                from column in Enumerable.Range(0, drawn.Item1)
                from row in Enumerable.Range(0, 2)
                select (1000.0 * (column + 0.2 + 0.6 * random.NextDouble()) / drawn.Item1,
                    100 * (row + random.NextDouble()));
            Close.Within(1e-6, Nodes.Select(_ => 0.8), GapsOf(joint.Read(Table(readings, (_, _) => 0.8))));
        });

    [Theory]
    [InlineData(1, 14_000, "beside the zone")]
    [InlineData(1 / 25.4, 0, "X (inch)")]
    [InlineData(1 / 0.0254, 0, "X (mil)")]
    public void Scan_InOtherCoordinates_IsRefused(double scale, double shift, string cause) =>
        Assert.Contains(cause, _joint.Refusal(Table(Scan.Select(at => (scale * at.X + shift, scale * at.Y)))));

    [Fact]
    public void Row_OfReadings_StandsForTheWidthFromTheMiddleButNotFromAnEdge()
    {
        Assert.NotEmpty(GapsOf(_joint.Read(Table(Scan.Where(at => at.Y == 100)))));
        Assert.Contains("too little of the zone", _joint.Refusal(Table(Scan.Where(at => at.Y == 0))));
    }

    [Fact]
    public void Scan_OfJustTheToleranceZone_IsTakenWithAWarning()
    {
        _joint.Keys = """, "toleranceZone": {"aroundHoles": 100}""";

        Assert.Contains("outside the measured points", WarningsOf(_joint.Read(Table(Scan.Where(at => at.X <= 200)))));
    }

    [Fact]
    public void CappedDistances_AreRefusedAtTheZone_AndPassedOverFarFromIt()
    {
        const string Heading = "C2M signed distances[<1.2]";
        Assert.Contains("capped at 1.2 mm", _joint.Refusal(Table(Scan, (x, y) => Math.Min(Wave(x, y), 1.2), Heading)));

        string withSurroundings = Table([.. Scan, (500, 400), (520, 400)], (_, y) => y > 200 ? 1.2 : 0.9, Heading);
        Close.Within(1e-6, Nodes.Select(_ => 0.9), GapsOf(_joint.Read(withSurroundings)));
    }

    [Fact]
    public void Zeros_ForMissedPoints_AreBridgedOrRefused()
    {
        double Holed(double x, double y, double radius) => double.Hypot(x - 240, y - 100) < radius ? 0 : Wave(x, y);
        JointDraft draft = _joint.Read(Table(Scan, (x, y) => Holed(x, y, 25)) + "0,0,0\n0,0,0\n0,0,0\n");

        Close.Within(0.005, Nodes.Select(at => Wave(at.X, at.Y)), GapsOf(draft));
        Assert.Matches("(?s)3 of its rows hold only zeros.*5 of its gaps are exactly 0", WarningsOf(draft));
        Assert.Contains("a false 0", _joint.Refusal(Table(Scan, (x, y) => Holed(x, y, 120))));
    }

    [Fact]
    public void Zeros_ToWhichTheGapTapers_AreTrue()
    {
        static double Tapering(double x, double y) => Math.Max(0, 2 * Math.Sin(x / 100));
        JointDraft draft = _joint.Read(Table(Nodes, Tapering));

        Close.Within(1e-9, Nodes.Select(at => Tapering(at.X, at.Y)), GapsOf(draft));
        Assert.Empty(WarningsOf(draft));
    }

    [Theory]
    [InlineData("MSN23,msn 022,MSN 21", new[] { 3.0, 2, 1 }, "")]
    [InlineData("Lower 22,Lower 23,Lower 21", new[] { 3.0, 1, 2 }, "")]
    [InlineData("a,b,c", new[] { 1.0, 2, 3 }, "'a' is taken for 'MSN 21'")]
    public void Aircraft_OfTwoPairs_ArePairedByTheirNamesIfTheyHaveAny(string names, double[] gaps, string doubt)
    {
        _joint.Parts = 3;

        JointDraft draft = _joint.Read(ThreeAircraft("MSN 21,MSN 22,MSN 23"), ThreeAircraft(names));

        Assert.Equal(["MSN 21", "MSN 22", "MSN 23"], draft.Joint.Samples);
        Close.Within(1e-9, gaps, GapsOf(draft, pair: 1).Chunk(Nodes.Length).Select(sample => sample[0]));
        Assert.Contains(doubt, WarningsOf(draft));
    }

    [Theory]
    [InlineData("MSN 24,MSN 22,MSN 21")]
    [InlineData("MSN 31,MSN 32,MSN 33")]
    public void Aircraft_WhoseNamesDisagree_AreRefused(string names)
    {
        _joint.Parts = 3;

        Assert.Contains("has no match", _joint.Refusal(ThreeAircraft("MSN 21,MSN 22,MSN 23"), ThreeAircraft(names)));
    }

    /// <summary>The skins end at a seam, and their meshes do not match across it.</summary>
    [Fact]
    public void OneScanOfAButtStrap_ForBothPairs_GivesEachItsOwnSide()
    {
        (double X, double Y)[] front = [.. Nodes.Where(at => at.X <= 500)];
        (double X, double Y)[] rear =
            [.. Nodes.Where(at => at is { X: >= 500, Y: < 200 }).Select(at => (at.X + 2, at.Y + 12))];
        var joint = new Joint
        {
            Nodes = { front.Concat(rear).Select(at => new Node { X = at.X, Y = at.Y }) },
            Parts =
            {
                new Part { Covers = { Enumerable.Range(0, front.Length) } },
                new Part { Covers = { Enumerable.Range(front.Length, rear.Length) } },
                new Part(),
            },
            Interfaces = { new PartPair { Upper = 0, Lower = 2 }, new PartPair { Upper = 1, Lower = 2 } },
        };
        (double X, double Y)[] points = [.. Grid(7).Where(at => at.X is <= 500 or >= 502)];
        var given =
            new MeasuredPoints { Placing = Placing.Coordinates, Count = points.Length, GapColumns = 1, Groups = 1 };
        double[] values = [.. points.SelectMany(at => new[] { at.X, at.Y, double.NaN, at.X < 501 ? 1.2 : 0.3 })];
        var table = new PointTable(new GapTable { Points = given, Aircraft = { "a" } }, values);

        PairGaps[] pairs = new Measurer(joint, "", CancellationToken.None).Take([table, table]).Pairs;

        Close.Within(1e-6, front.Select(_ => 1.2), pairs[0].Gaps);
        Close.Within(1e-6, rear.Select(_ => 0.3), pairs[1].Gaps);
    }

    private static string ThreeAircraft(string names) =>
        $"node,{names}\n" + string.Concat(Nodes.Select((_, id) => $"{id},1,2,3\n"));
}
