using FixtureMesh.Formats.Joints;
using static FixtureMesh.Tests.Pure.Formats.SmallJoint;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Units in the titles above a table.</summary>
public sealed class TitleTests : IDisposable
{
    private readonly SmallJoint _joint = new();

    public void Dispose() => _joint.Dispose();

    [Theory]
    [InlineData("// Units: inches")]
    [InlineData("Units: imperial")]
    [InlineData("Length unit,in")]
    [InlineData("LengthUnit=Inch")]
    [InlineData("Units,in,Operator,Lee")]
    [InlineData("Units: lbf, deg, in")]
    [InlineData("Units: in lbf s")]
    [InlineData("Probe (mm),3\nAll dimensions in inches")]
    [InlineData("ALL VALUES IN IN.")]
    [InlineData("Gap survey - inches")]
    [InlineData("Gap survey, in.")]
    [InlineData("Linear: in  Angular: deg")]
    [InlineData("Gaps in inches - 12 points, 2024-03-05")]
    [InlineData("Gaps in inches to 4 decimals")]
    [InlineData("Gap survey panel 3 (inches)")]
    [InlineData("Wing box (inch)")]
    [InlineData("Gap readings in inches; tolerance 0.2 mm")]
    [InlineData("Coordinate units: mm; gaps in inches")]
    [InlineData("Exported from the scanner in inches")]
    [InlineData("Längeneinheit: Zoll")]
    public void Gaps_UnderATitleThatGivesInches_AreReadInThem(string title) => Expect(title, "{gap!}");

    [Theory]
    [InlineData("Units are in mm")]
    [InlineData("Units: mm (1 inch = 25.4 mm)")]
    [InlineData("# Units: metric, measured in jig\n# Unit tested in hangar 3")]
    [InlineData("# Business unit: CM")]
    [InlineData("# converted from the report in inches")]
    [InlineData("Survey (MIL), 2 inch probe")]
    [InlineData("Fastener size (inch),3/16")]
    [InlineData("Drawing (inch) 65B1234")]
    [InlineData("Resolution (µm): ±5")]
    [InlineData("Scanner accuracy in microns")]
    [InlineData("Unit No.: M-07")]
    [InlineData("Unit under test: FT-3")]
    [InlineData("Prüfer: H. Zoll")]
    [InlineData("Coordinates in inches")]
    [InlineData("Coordinates in inches, gaps in mm")]
    [InlineData("Drawing units: inch\nReport units: mm")]
    [InlineData("Gaps measured to 0.001 in")]
    public void Gaps_UnderATitleThatNamesAUnitForSomethingElse_AreReadInMm(string title) => Expect(title, "{gap}");

    [Theory]
    [InlineData("Units: 0.001 in", "{gap!}e3")]
    [InlineData("Readings x 0.001 inch", "{gap!}e3")]
    [InlineData("Gaps in thousandths of an inch", "{gap!}e3")]
    [InlineData("All values in m", "{gap}e-3")]
    public void Gaps_UnderATitleThatGivesAnotherUnit_AreReadInIt(string title, string cell) => Expect(title, cell);

    [Theory]
    [InlineData("Converted from mm to inches")]
    [InlineData("Date,Operator,Units\n2026-01-02,JS,in")]
    [InlineData("Tolerance: 0.008 inch")]
    public void Gaps_ThatMakeSenseOnlyInAUnitNamedInPassing_AreRefused(string title) =>
        Assert.Contains("\"units\"", _joint.Refusal("gaps", Table(title + "\nNode,Gap", "{id},{gap!}")));

    [Theory]
    [InlineData("Coordinates in inches, gaps in mm", "{x!},{y!},{gap}")]
    [InlineData("Coordinates in mm, gaps in inches", "{x},{y},{gap!}")]
    [InlineData("Gaps in inches", "{x!},{y!},{gap!}")]
    [InlineData("Gaps in inches", "{x},{y},{gap!}")]
    public void Scan_WhoseTitleGivesAUnitToSomeColumns_ReadsEachInItsOwn(string title, string row) =>
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", Table(title + "\nx,y,gap", row))));

    [Theory]
    [InlineData("Units: mm, kN\nid,x,y,force\nH1,50,30,4")]
    [InlineData("Forces in kN\nid,node,force\nH1,5,4")]
    [InlineData("Hole diameters in inches\nid,x,y,Clamping force (N)\nH1,50,30,4000")]
    public void Holes_UnderATitleWithUnits_HaveTheirPlaceAndForce(string table)
    {
        JointDraft draft = _joint.Read("holes", table);

        Assert.Equal((4, 4000), (draft.Joint.Holes[0].Node, draft.Joint.Holes[0].Force));
    }

    private void Expect(string title, string cell) =>
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", Table(title + "\nNode,Gap", "{id}," + cell))));
}
