using FixtureMesh.Formats.Joints;
using static FixtureMesh.Tests.Pure.Formats.SmallJoint;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Gaps and holes as measuring and CAD programs export them.</summary>
public sealed class MeasurementTests : IDisposable
{
    private readonly SmallJoint _joint = new();

    public void Dispose() => _joint.Dispose();

    [Theory]
    [InlineData("Node,Gap (in.)", "{id},{gap!}")]
    [InlineData("Node,Gap inches", "{id},{gap!}")]
    [InlineData("Node,Gap in inches", "{id},{gap!}")]
    [InlineData("Node,GAP_IN", "{id},{gap!}")]
    [InlineData("Node,gapInch", "{id},{gap!}")]
    [InlineData("Node;Spalt {Zoll}", "{id};{gap!}")]
    [InlineData("Node,[in] MSN 12", "{id},{gap!}")]
    [InlineData("Node,\"Gap (\"\")\"", "{id},{gap!}")]
    [InlineData("Node,Gap (0.001 in)", "{id},{gap!}e3")]
    [InlineData("Node,Gap (1/100 mm)", "{id},{gap}e2")]
    [InlineData("Node,Gap_m", "{id},{gap}e-3")]
    [InlineData("Node,Gap_in_MSN12", "{id},{gap!}")]
    [InlineData("Node,Gap inch MSN 12", "{id},{gap!}")]
    [InlineData("Node,Gap (decimal inches)", "{id},{gap!}")]
    [InlineData("Node,GAPINCH", "{id},{gap!}")]
    [InlineData("Node,Gap M", "{id},{gap}")]
    [InlineData("Node,Gap M", "{id},{gap}e-3")]
    [InlineData("Node,Gap N", "{id},{gap}")]
    [InlineData("Node,MSN1 FT", "{id},{gap}")]
    [InlineData("Node,Measured,Shim", "{id},{gap},0.1")]
    [InlineData("Node,Max gap,Shim", "{id},{gap},0.1")]
    [InlineData("Node,Gap ID,Gap,Gap Error,OTG", "{id},{id},{gap},0.01,0.9")]
    [InlineData("x,y,Vector I,Vector J,Vector K,s1", "{x},{y},0,0.6,0.8,{gap}")]
    [InlineData("x,y,dz", "{x},{y},{gap}")]
    [InlineData("node,sample", "{id},{gap}")]
    [InlineData("Node,Panel M", "{id},{gap}")]
    [InlineData("Node,Gap\n# units = inch", "{id},{gap!}")]
    [InlineData("Node,Gap,Angle\n-,[in],deg", "{id},{gap!},7")]
    [InlineData("Node,Gap,Unit", "{id},{gap!},inch")]
    [InlineData("Node,Gap", "{id},{gap!}\"")]
    [InlineData("Node Gap", "{id} {gap!} in")]
    [InlineData("X,Y,Gap [in]", "{x!},{y!},{gap!}")]
    [InlineData("# x [in] y [in] gap [in]", "{x!} {y!} {gap!}")]
    [InlineData("% x y gap", "{x} {y} {gap}")]
    [InlineData("// x y z gap", "{x} {y} 7 {gap}")]
    [InlineData("# x y gap", "{id} {x} {y} {gap}")]
    [InlineData("# x,y,gap", "{x} {y} {gap}")]
    [InlineData("# x y gap", "{x},{y},{gap}")]
    [InlineData("Point Name X Y Dev", "P{id} {x} {y} {gap}")]
    [InlineData("//X Y Z R G B C2M signed distances Nx Ny Nz\n12", "{x} {y} 0 180 170 160 {gap} 0 0 1")]
    [InlineData("Name,X,Y,Z,I,J,K,Dev", "P{id},{x},{y},0,0.6,0,0.8,{gap}")]
    [InlineData("Name,X,Y,Z,dX,dY,dZ,Mag", "V{id},{x},{y},0,0,0,-{gap},{gap}")]
    [InlineData("Part No,Node,Gap,Flush,Gap nominal,+Tol,-Tol,Temp (C)", "3,{id},{gap},0.9,0.7,0.8,-0.8,21.5")]
    [InlineData("id\tactual\tnominal\tdeviation\tfeaturePosX\tfeaturePosY", "G{id}\t{gap}\t0.1\t0.2\t{x}\t{y}")]
    [InlineData("X nom,Y nom,X act,Y act,Dev X,Gap", "{x},{y},{x}.1,{y}.1,0.1,{gap}")]
    [InlineData("Node,Characteristic,Value", "{id},Gap,{gap}\n{id},Flush,0.9")]
    [InlineData("Node,Max gap", "{id},{gap}")]
    [InlineData("node,gap", "{id}.000000000000000000e+00,{gap}")]
    [InlineData("node,gap", "{id}.00,{gap}")]
    [InlineData("x,y,gap", "{x},{y},{gap}\n{x},{y},{gap}")]
    [InlineData("x,y,gap", "{x},{y},{gap}\n{x}.5,{y},NaN\n{x},{y}.5,-9999\n{x}.5,{y}.5,\nnan,nan,nan")]
    public void Gaps_AsAProgramExportsThem_AreOneAircraftsGaps(string header, string row) =>
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", Table(header, row))));

    [Theory]
    [InlineData("Node,MSN1,MSN2,Mean,Std Dev,Max", "{id},{gap},{wider},1,0.07,2")]
    [InlineData("Serial,Node,Gap", "MSN1,{id},{gap}\nMSN2,{id},{wider}")]
    [InlineData("x,y,Gap,Aircraft", "{x},{y},{gap},MSN1\n{x}.000000001,{y},{wider},MSN2")]
    [InlineData("x,y,Gap,Aircraft S/N", "{x},{y},{gap},MSN1\n{x},{y},{wider},MSN2")]
    [InlineData("# x y MSN1 MSN2", "{x} {y} {gap} {wider}")]
    public void Gaps_OfTwoAircraftOverASummary_AreTwoSamples(string header, string row)
    {
        JointDraft draft =
            _joint.Read("gaps", Table(header, row) + (header[0] == '#' ? "Mean 75 0.4 0.5" : "Std. dev.,,9\nMAX:,9,9"));

        Assert.Equal(["MSN1", "MSN2"], draft.Joint.Samples);
        Close.Within(1e-9, [.. Gaps, .. Gaps.Select(gap => gap + 0.1)], GapsOf(draft));
    }

    [Theory]
    [InlineData("X [in],Y [in],Dev", "{x!},{y!},{gap!}", "\"units\"", "\"units\": {\"length\": \"inch\"}")]
    [InlineData("Units: mm\nUnits: inch\nNode,Gap", "{id},{gap!}", "\"units\"", "\"units\": {\"length\": \"inch\"}")]
    [InlineData("Node,Gap 2 inch aft", "{id},{gap}", "\"units\"", "\"units\": {\"length\": \"mm\"}")]
    [InlineData("Node,Mean 1,SD 1", "{id},{gap},0.01", "\"samples\"", "\"samples\": \"Mean 1\"")]
    [InlineData("Node,Gap,Run 2", "{id},{gap},{wider}", "\"samples\"", "\"samples\": \"Gap\"")]
    [InlineData("Node,Shift,Spalte", "{id},2,{gap}", "\"samples\"", "\"samples\": \"Spalte\"")]
    [InlineData("x,y,z", "{x},{y},{gap}", "\"samples\"", "\"samples\": \"z\"")]
    [InlineData("STA,BL,q", "{x},{y},{gap}", "\"columns\"", "\"columns\": {\"x\": \"STA\", \"y\": \"BL\"}")]
    [InlineData("12", "{x} {y} {gap}", "\"columns\"", "\"columns\": [\"x\", \"y\", \"gap\"]")]
    [InlineData("x y left side", "{x} {y} {gap}", "\"columns\"", "\"columns\": [\"x\", \"y\", \"left\"]")]
    [InlineData("Jet,Node,Gap", "A,{id},{gap}\nB,{id},{wider}", "\"aircraft\"", "\"columns\": {\"aircraft\": \"Jet\"}")]
    public void Gaps_ThatAreAmbiguous_NameTheKeyThatSettlesThem(string header, string row, string key, string keys)
    {
        Assert.Contains(key, _joint.Refusal("gaps", Table(header, row)));
        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", Table(header, row), keys))[..12]);
    }

    [Theory]
    [InlineData("x,y,gap\n13", "{x},{y},{gap}", "announces 13 rows, but 12 follow")]
    [InlineData("Node,Nominal,Dev", "{id},0.5,{gap}", "a deviation from 'Nominal'")]
    [InlineData("Node,Gap,Unit", "{id},{gap},furlong", "'furlong' is not a known unit")]
    [InlineData("x y gap", "{x} {y} {gap}\n{x}.5 {gap}", "write NaN")]
    [InlineData("x,y,Date,gap", "{x},{y},Monday,{gap}\n{x}.05,{y},Friday,{wider}", "listed twice")]
    [InlineData("x,y,gap", "{x},{y},{gap}\n{x}.9,7,-1000", "write NaN")]
    [InlineData("x,y,gap", "{x},{y},-9999", "every point of gap is missing")]
    public void Gaps_ThatCannotBeRight_AreRefused(string header, string row, string cause) =>
        Assert.Contains(cause, _joint.Refusal("gaps", Table(header, row)));

    [Theory]
    [InlineData("node,PP1,SD-102")]
    [InlineData("node,MSN 12,MSN 13 (probe 2)")]
    public void Gaps_OfAircraftWhoseNamesLookLikeSomethingElse_AreBothRead(string header) =>
        Assert.Equal(2, _joint.Read("gaps", Table(header, "{id},{gap},{wider}")).Joint.Samples.Count);

    [Fact]
    public void Gaps_WhosePartColumnNamesRegions_AreOneAircraft()
    {
        string rows =
            string.Concat(Nodes.Select(node => $"{node.X},{node.Y},{(node.X < 70 ? "fwd" : "aft")},{node.Gap}\n"));

        Close.Within(1e-9, Gaps, GapsOf(_joint.Read("gaps", "x,y,Part,Gap\n" + rows)));
    }

    [Fact]
    public void Holes_NamedLikeAStatisticOrAtOddsWithThemselves_AreKeptOrRefused()
    {
        Assert.Equal(2, _joint.Read("holes", "id,node\nSD,5\nMAX,8").Joint.Holes.Count);
        Assert.Contains("\"columns\"", _joint.Refusal("holes", "Hole,Grid,X,Y\nH1,1,50,30"));
        _joint.Files.Write("nodes", Table("id,x,y,z", "{id},{x},{y},5"));
        Assert.Contains("H3 lies over 60 mm off", _joint.Refusal("holes", "id,x,y,z\nH1,50,30,0\nH3,150,60,800"));
    }

    [Fact]
    public void Gaps_MissingAtANodeOrAlongAnEdge_AreBridgedOrRefused()
    {
        string whole = Table("node,gap", "{id},{gap}");

        JointDraft draft = _joint.Read("gaps", whole.Replace("0.4100", "NaN").Replace("0.3000", "-999.9"));

        Close.Within(1e-9, Gaps, GapsOf(draft));
        Assert.Contains("2 of its gaps are missing", Assert.Single(WarningsOf(draft)));
        string noEnd = whole.Replace("0.4500", "NaN").Replace("0.5100", "NaN").Replace("0.5700", "NaN");
        Assert.Contains("3 of the 12 points of gap are missing", _joint.Refusal("gaps", noEnd));
    }

    [Fact]
    public void Gaps_ThatDifferMuchAtNearlyOnePlace_KeepTheWider()
    {
        JointDraft draft = _joint.Read("gaps", Table("x,y,gap", "{x}.02,{y},{gap}") + "149.97,60.01,0.2\n");

        Close.Within(1e-3, Gaps, GapsOf(draft));
        Assert.Contains("the widest is kept", Assert.Single(WarningsOf(draft)));
    }

    [Fact]
    public void Points_FarOffTheJointsPlane_AreLeftOutOrRefused()
    {
        _joint.Files.Write("nodes", Table("id,x,y,z", "{id},{x},1850,{y}"));

        JointDraft both = _joint.Read("gaps", Table("x,y,z,gap", "{x},1852,{y},{gap}\n{x}.7,-1850,{y},0.1"));

        Close.Within(1e-9, Gaps, GapsOf(both));
        Assert.Contains(WarningsOf(both), warning => warning.Contains("12 of its points lie"));
        Assert.Contains("3700 mm off", _joint.Refusal("holes", "id,x,y,z\nH1,50,-1850,30"));
        _joint.Files.Write("holes", "id,x,y,z\nH1,50,0,30");
        Assert.Contains("3700 mm off", _joint.Refusal("gaps", Table("x,y,z,gap", "{x},-1850,{y},{gap}")));
    }

    [Fact]
    public void Holes_InSpaceBesideNodesWithOnlyXAndZ_AreAtTheirNodes()
    {
        _joint.Files.Write("nodes", Table("id,x,z", "{id},{x},{y}"));

        Assert.Equal(4, _joint.Read("holes", "id,x,y,z\nH1,50,900,30").Joint.Holes[0].Node);
    }

    [Fact]
    public void Holes_WithAForceUnderAnUnknownHeading_AreWarnedOf() => Assert.Contains(
        "\"force\"", Assert.Single(_joint.Read("holes", "Fastener,node,Spannkraft (kN)\nH1,5,4").Warnings));

    [Fact]
    public void Holes_FarApartInAZThatTheNodesLack_AreWarnedOf() => Assert.Contains(
        "800 mm off", Assert.Single(_joint.Read("holes", "id,x,y,z\nH1,50,30,0\nH3,150,60,800").Warnings));

    [Fact]
    public void Gaps_ReadTwiceAtANode_AreAveragedUnlessTheyDisagree()
    {
        double[] gaps = GapsOf(_joint.Read("gaps", Table("node,gap", "{id},{gap}") + "1,0.32\n2,0.9\n3,0.1\n"));

        Close.Within(1e-9, [0.31, 0.9, 0.42], gaps[..3]);
    }

    [Theory]
    [InlineData("TAG,X LOC,Y LOC,SIZE\nH1,50,30,Ø4.8 THRU\nH2,100,30,Ø4.8 THRU", "")]
    [InlineData("HOLE\tXDIM\tYDIM\tDESCRIPTION\nH1\t50 mm\t30 mm\tx\nH2\t10 cm\t3 cm\tx\nTotal: 2", "")]
    [InlineData("// Point Name, X, Y, Z\nH1, 50, 30, 4\nH2, 100, 30, 4", "")]
    [InlineData("No.,Name,Center X,Center Y\n1,H1,50,30\n2,H2,100,30", "")]
    [InlineData("id,Loch,a,b\n1,H1,50,30\n2,H2,100,30", "\"columns\": {\"id\": \"Loch\", \"x\": \"a\", \"y\": \"b\"}")]
    public void Holes_AsAProgramExportsThem_AreAtTheirNodes(string table, string keys) =>
        Assert.Equal(
            [("H1", 4), ("H2", 7)], _joint.Read("holes", table, keys).Joint.Holes.Select(hole => (hole.Id, hole.Node)));

    [Theory]
    [InlineData(0, 0)]
    [InlineData(90, 0)]
    [InlineData(90, 90)]
    [InlineData(35, 20)]
    [InlineData(120, 250)]
    public void Joint_TurnedIntoAnyPlane_KeepsItsDistancesHolesAndGaps(double roll, double yaw)
    {
        string At(double x, double y)
        {
            ((double rollSine, double rollCosine), (double sine, double cosine)) =
                (double.SinCosPi(roll / 180), double.SinCosPi(yaw / 180));
            return $"{9000 + x * cosine - y * rollCosine * sine:F9},{1850 + x * sine + y * rollCosine * cosine:F9},"
                + $"{400 + y * rollSine:F9}";
        }

        _joint.Files.Write("holes", $"id,x,y,z\nH1,{At(50, 30)}\nH2,{At(100, 30)}");
        (double X, double Y)[] scan = [(-10, -10), (160, -10), (-10, 70), (160, 70), (70, 20), (90, 55)];
        _joint.Files.Write("gaps", "x,y,z,gap\n" + string.Concat(
            scan.Select(at => $"{At(at.X, at.Y)},{0.3 + at.X / 1000 + at.Y / 500:F4}\n")));

        JointDraft draft = _joint.Read(
            "nodes", "id,x,y,z\n" + string.Concat(Nodes.Select(node => $"{node.Id},{At(node.X, node.Y)}\n")));

        V1.Node first = draft.Joint.Nodes[0];
        Close.Within(
            1e-6, Nodes.Select(node => double.Hypot(node.X, node.Y)),
            draft.Joint.Nodes.Select(node => double.Hypot(node.X - first.X, node.Y - first.Y)));
        Assert.Equal([4, 7], draft.Joint.Holes.Select(hole => hole.Node));
        Close.Within(1e-6, Gaps, GapsOf(draft));
    }
}
