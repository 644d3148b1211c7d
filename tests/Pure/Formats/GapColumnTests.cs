using FixtureMesh.Formats.Joints;
using static FixtureMesh.Tests.Pure.Formats.SmallJoint;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Tables in which a limit, a flag, a vector or a scaled unit could pass for a gap.</summary>
public sealed class GapColumnTests : IDisposable
{
    private readonly SmallJoint _joint = new();

    public void Dispose() => _joint.Dispose();

    [Theory]
    [InlineData("Node,Required Gap,Actual", "{id},0.2,{gap}", "Actual")]
    [InlineData("Node,Gap,Actual", "{id},0.2,{gap}", "Actual")]
    [InlineData("Node,Gap Requirement,Result", "{id},{wider},{gap}", "Result")]
    [InlineData("Node,Measured Gap,Allowable Gap", "{id},{gap},0.8", "Measured Gap")]
    [InlineData("Node,Gap,Gap OK", "{id},{gap},1", "Gap")]
    [InlineData("Node,Gap,Gap Length", "{id},{gap},{wider}", "Gap")]
    [InlineData("Node,Permitted Gap,Scanner", "{id},{wider},{gap}", "Scanner")]
    [InlineData("Node,Gap,Scanner", "{id},0.2,{gap}", "Scanner")]
    [InlineData("Node,Gap 1,Gap 1 Allowable", "{id},{gap},0.8", "Gap 1")]
    [InlineData("Node,MSN 12,Allowable", "{id},{gap},0.8", "MSN 12")]
    [InlineData("Node,Luz,Permitida", "{id},{gap},0.8", "Luz")]
    [InlineData("Node,Max gap,Gap OK", "{id},{gap},1", "Max gap")]
    [InlineData("Node,Gap,Max Gap", "{id},{gap},{wider}", "Gap")]
    [InlineData("Node,Gap,Dev", "{id},1.000{id},{gap}", "Dev")]
    [InlineData("Node,Allowable Gap", "{id},{gap}", "Allowable Gap")]
    [InlineData("Node,Min Gap", "{id},{gap}", "Min Gap")]
    public void TwoColumns_ThatCouldEachBeTheGap_AreAskedAbout(string header, string row, string answer)
    {
        Assert.Contains("--gap-column", _joint.Refusal("gaps", Table(header, row)));
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", Table(header, row), $"\"samples\": \"{answer}\"")));
    }

    [Theory]
    [InlineData("Gap 1,Gap 2")]
    [InlineData("Gap A,Gap B")]
    [InlineData("Gap (MSN 12),Gap (MSN 13)")]
    [InlineData("Aircraft Alpha,Aircraft Bravo")]
    [InlineData("D-AIBL,F-WXYZ")]
    [InlineData("Gap_0,Gap_1")]
    public void TwoColumns_ThatArePlainlyTwoAircraft_AreBothRead(string headings) =>
        Assert.Equal(2, _joint.Read("gaps", Table($"node,{headings}", "{id},{gap},{wider}")).Joint.Samples.Count);

    [Theory]
    [InlineData("Gap before,Gap at room temp")]
    [InlineData("lower,upper")]
    [InlineData("Gap LH,Gap RH")]
    [InlineData("Gap (Jan),Gap (Feb)")]
    [InlineData("Alpha,Bravo")]
    [InlineData("Prototype,MSN 1")]
    public void TwoMeasurementsOfOneKind_AreBothJudged_WithAWarning(string headings)
    {
        JointDraft draft = _joint.Read("gaps", Table($"node,{headings}", "{id},{gap},{wider}"));

        Assert.Equal(2, draft.Joint.Samples.Count);
        Assert.Contains(WarningsOf(draft), warning => warning.Contains("each read as the gaps of an aircraft"));
    }

    [Theory]
    [InlineData("Gap (fastened)", true)]
    [InlineData("Residual Gap", true)]
    [InlineData("Gap (not fastened)", false)]
    public void Heading_ThatSaysTheGapsWereFastened_IsWarnedOf(string heading, bool isWarned) => Assert.Equal(
        isWarned,
        WarningsOf(_joint.Read("gaps", Table($"node,{heading}", "{id},{gap}"))).Any(w => w.Contains("in place")));

    [Theory]
    [InlineData("X,Y,Z,Gap Vec. X,Gap Vec. Y,Gap Vec. Z,Gap Dist.", "{x},{y},0,0,0,-{gap},{gap}")]
    [InlineData(
        "Name,Reference Pos. X,Reference Pos. Y,Reference Pos. Z,"
            + "Measured Pos. X,Measured Pos. Y,Measured Pos. Z,Gap Dist.",
        "C{id},{x},{y},0,{x}.4,{y}.4,{gap},{gap}")]
    [InlineData("Distance,Normals:0,Normals:1,Normals:2,Points:0,Points:1,Points:2", "{gap},0,0.6,0.8,{x},{y},0")]
    [InlineData("Point ID,Distance,Points_0,Points_1,Points_2,Points_Magnitude", "{id},{gap},{x},{y},0,{wider}")]
    [InlineData("Gap,vtkValidPointMask,Points:0,Points:1,Points:2", "{gap},1,{x},{y},0\n0,0,{x}.5,{y},0")]
    [InlineData("Node,Gap,Pressure", "{id},{gap},{wider}")]
    [InlineData("Node,Gap Width,Distance", "{id},{gap},1{x}00")]
    [InlineData("//X,Y,Z,C2M signed distances[<0.9]", "{x},{y},0,{gap}")]
    [InlineData("Node,Gap (in x 10^-3)", "{id},{gap!}e3")]
    [InlineData("Node,Gap [10⁻³ in]", "{id},{gap!}e3")]
    [InlineData("Node,Gap x10-3 (in)", "{id},{gap!}e3")]
    [InlineData("Node,Gap (mm/100)", "{id},{gap}e2")]
    [InlineData("Node,Gap (1E-03 mm)", "{id},{gap}e3")]
    [InlineData("Node,Gap\n-,in x 10^-3", "{id},{gap!}e3")]
    [InlineData("Units: inch x 10^-3\nNode,Gap", "{id},{gap!}e3")]
    [InlineData("Node,Gap (left)", "{id},{gap}")]
    public void Table_OfAnotherProgram_GivesItsOneAircraftsGaps(string header, string row) =>
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", Table(header, row))));

    [Theory]
    [InlineData("Node,Gap (mm x 100)")]
    [InlineData("Node,Gap x 10^3 (in)")]
    [InlineData("Node,Gap x 10^-3")]
    [InlineData("Node,Gap (1/64 in)")]
    [InlineData("Node,Gap (10e-3 mm)")]
    [InlineData("Node,Gap (nm)")]
    [InlineData("Node,Gap px")]
    [InlineData("Node,Gap (mircons)")]
    [InlineData("Node,Gap [furlong]")]
    [InlineData("Units: mm x 100\nNode,Gap")]
    public void Text_ThatLooksLikeAUnitAndIsNone_IsRefusedUntilAUnitIsGiven(string header)
    {
        string table = Table(header, "{id},{gap}");

        Assert.Matches("unit.* known|known unit", _joint.Refusal("gaps", table));
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", table, "\"units\": {\"length\": \"mm\"}")));
    }

    [Theory]
    [InlineData("Serial,Node,Gap", "MSN 130,{id},{gap}", "MSN 130")]
    [InlineData("Node,Gap,Aircraft S/N", "{id},{gap},0042", "0042")]
    [InlineData("Part No,Node,Gap", "3,{id},{gap}", "Gap")]
    public void Aircraft_IsNamedByASerialColumn(string header, string row, string name) =>
        Assert.Equal([name], _joint.Read("gaps", Table(header, row)).Joint.Samples);

    [Fact]
    public void TableByNode_WhoseHalvesAreOfTwoAircraft_IsRefused()
    {
        string rows = string.Concat(Nodes.Select(node => $"{(node.Id > 6 ? "A2" : "A1")},{node.Id},{node.Gap}\n"));

        Assert.Contains("have no row for A1", _joint.Refusal("gaps", "Serial,Node,Gap\n" + rows));
    }

    [Theory]
    [InlineData("Hole,Feeler (mm)\nH1,<0.05\nH2,0.25")]
    [InlineData("id;Spalt\nH1;≤ 0,05\nH2;0,25")]
    [InlineData("Hole No,Gap\nH1,<.001968503937\"\nH2,0.25 mm")]
    public void FeelerReadings_ByHole_HoldAtTheirHolesAndABoundCountsInFull(string table)
    {
        double[] gaps = GapsOf(_joint.Read("gaps", table));

        Close.Within(1e-9, [0.05, 0.25], [gaps[4], gaps[7]]);
        Assert.All(gaps, gap => Assert.InRange(gap, 0.05 - 1e-9, 0.25 + 1e-9));
    }

    [Theory]
    [InlineData("Hole,Gap\nH1,0.1\nH02,0.2", "no hole 'H02' (did you mean 'H2'?)")]
    [InlineData("Hole,Gap\nH1,0.1\nH2,>0.5", "line 3, column 'Gap': '>0.5' does not say how wide")]
    public void FeelerReadings_ThatSayTooLittle_AreRefused(string table, string cause) =>
        Assert.Contains(cause, _joint.Refusal("gaps", table));

    [Fact]
    public void Preload_IsAHolesForceUnlessItMayBeTheFinalBolts_AndWarnsInATableOfGaps()
    {
        Assert.Equal(400, _joint.Read("holes", "id,node,Preload\nH1,5,400\nH2,8,").Joint.Holes[0].Force);
        Assert.Contains("temporary fastener", _joint.Refusal("holes", "id,node,Preload\nH1,5,9000\nH2,8,9000"));

        _joint.Files.Write("holes", "id,node\nH1,5");
        JointDraft loaded = _joint.Read("gaps", Table("Node,Gap,Preload", "{id},{gap},250"));
        Assert.Contains("fasteners that were in place", Assert.Single(WarningsOf(loaded)));
    }
}
