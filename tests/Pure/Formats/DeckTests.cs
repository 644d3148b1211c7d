using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Tests.Pure.Formats;

public sealed class DeckTests : IDisposable
{
    private readonly SmallJoint _joint = new();

    public DeckTests()
    {
        _joint.Files.Write("Mesh/$grids.bdf", "GRID,2,,10.,20.,30.\n");
        _joint.Files.Write("parts/skin.bdf", "include 'mesh\\$gr\n     ids.bdf' $ from the main deck's folder\n");
        _joint.Files.Write("ended.bdf", "GRID,1\nENDDATA\n");
        _joint.Files.Write("nodes.inp", "2, 10., 20., 30.\n");
    }

    public static TheoryData<string> Dialects => [.. DeckSamples.ByName.Keys];

    public void Dispose() => _joint.Dispose();

    [Theory]
    [MemberData(nameof(Dialects))]
    public void Read_EachDialect_PutsTheNodeInTheSamePlace(string dialect) =>
        Close.Within(1e-9, [10, 20, 30], Parts(Read(DeckSamples.ByName[dialect]).Position(2)));

    [Theory]
    [InlineData("GRID,2,,1.\nBEGIN SUPER=7\nGRID,2,,10.,20.,30.", "7", "\"superelement\"")]
    [InlineData("*Part, name=A\n*Node\n2,0,0,0\n*End Part\n*Instance, name=L, part=A\n*End Instance\n"
        + "*Instance, name=R, part=a\n10,20,30", "r", "\"instance\"")]
    public void Read_ANodeThatTwoPiecesHave_NeedsItsPieceNamed(string deck, string piece, string key)
    {
        Assert.Contains(key, Assert.Throws<InputException>(() => Read(deck).Position(2)).Message);
        Close.Within(1e-9, [10, 20, 30], Parts(Read(deck, piece).Position(2)));
    }

    [Theory]
    [InlineData("*Node\n1\n2\n3\n5\n*Nset, nset=A, generate\n1,3,2\n*Nset, nset=Zone, unsorted\n5, a")]
    [InlineData("NBLOCK,6\n(1i3,6e8.1)\n  1\n  3\n  5\n -1\nCMBLOCK,ZONE,NODE,3\n(8i4)\n   5   1  -3")]
    public void Set_OfAListAndARange_GivesItsNodesInOrder(string deck) =>
        Assert.Equal([5, 1, 3], Read(deck).Set("zone"));

    [Theory]
    [InlineData("*Node\n1\n3\n5\n*Nset, nset=\"Tip row\"\n3,1\n*Nset, nset=Zone\n5, \"Tip row\"")]
    [InlineData("*Part, name=A\n*Node\n1\n3\n5\n*Nset, nset=B\n3,1\n*End Part\n*Instance, name=A-1, part=A\n"
        + "*End Instance\n*Nset, nset=Zone\nA-1.5, A-1.B")]
    public void Set_OfAnAbaqusDeck_HasAllItsMembersSorted(string deck) =>
        Assert.Equal([1, 3, 5], Read(deck).Set("zone"));

    [Theory]
    [InlineData("*Node\n1\n*Nset, nset=Zone\n1\n*Nset, nset=Zone, elset=E", "ELSET")]
    [InlineData("*Node\n1\n*Nset, nset=A\n1, Tip\n*Nset, nset=Zone\nA", "no node set 'Tip'")]
    public void Set_ThatWouldLoseMembers_IsRefused(string deck, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(deck).Set("zone")).Message);

    [Theory]
    [InlineData("*Node\n1\n9,8\n*Ngen\n1,9", "*NGEN is not read")]
    [InlineData("GRID,1\n=,*1\n=2000000000", "may make up to")]
    [InlineData("GRID,1\n=,*1\n=(299999999)", "may make up to")]
    [InlineData("GRID,1\nCORD2R,1,,0.,0.,0.,0.,0.,1.\n,1.\n=,*1,==", "replication")]
    [InlineData("GRID,1\nINCLUDE deck", "in a circle")]
    [InlineData("NBLOCK,6\n(1i3,6e8.1)\n  1", "ends within an NBLOCK")]
    public void Read_WhatWouldMisplaceOrLoseNodes_IsRefused(string deck, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(deck)).Message);

    [Theory]
    [InlineData("BIN")]
    [InlineData("       4")]
    public void Nodes_OfAnAnsysDeckThatStatesItsUnits_AreReadInThem(string system)
    {
        string deck = $"/UNITS,{system}\nNBLOCK,6\n(1i1,6e1.1)\n1\n22\n-1";
        _joint.Files.Write("k", "1 1 1.\n2 2 1.");
        _joint.Files.Write("gaps", "node,gap\n1,1\n2,1");
        _joint.Files.Write("holes", "id,node\nH1,1");

        Assert.Equal(50.8, _joint.Read("nodes", deck).Joint.Nodes[1].X);
    }

    [Theory]
    [InlineData(",2.0,1.0\n2.0,5,-1\n1.0,-1,4")]
    [InlineData(",N2,N1\nN2,5,-1\nN1,-1,4")]
    [InlineData(",V1,V2\n2,5,-1\n1,-1,4")]
    [InlineData("# 2,1\n5,-1\n-1,4")]
    public void Matrix_WhoseLabelsAreTheNodesIdsInAnyForm_IsPutInTheirOrder(string matrix)
    {
        _joint.Files.Write("nodes", "id,x,y\n1,0,0\n2,50,0");
        _joint.Files.Write("gaps", "node,gap\n1,1\n2,1");
        _joint.Files.Write("holes", "id,node\nH1,1");

        JointDraft draft = _joint.Read("k", matrix);

        Assert.Equal([4, -1, -1, 5], draft.Upload.Arrays[draft.Joint.Parts[0].StiffnessArrayId].ToArray());
    }

    [Fact]
    public void Matrix_WhoseFirstCellIsNoNumber_SaysThatItWasTakenForALabel()
    {
        _joint.Files.Write("nodes", "id,x,y\n1,0,0\n2,50,0");
        _joint.Files.Write("gaps", "node,gap\n1,1\n2,1");
        _joint.Files.Write("holes", "id,node\nH1,1");

        Assert.Contains("taken for labels", _joint.Refusal("k", "n/a,-1\n-1,4"));
    }

    [Fact]
    public void Directions_OfATurnedAnsysNode_FollowItsThreeAngles() => Close.Within(
        1e-12, [0, 1, 0, 0, 0, 1, 1, 0, 0], Read("NBLOCK,6\n(1i3,6e4.1)\n  1  0.  0.  0. 90. 90.\n -1")
            .Directions(1)
            .SelectMany(Parts));

    [Theory]
    [InlineData("EXTRN,1,3,THRU,3,7,13", new[] { 1, 2, 3, 7, 7 })]
    [InlineData("EXTRN,1,3,THRU,900\nGRID,1\nGRID,5\nGRID,900", new[] { 1, 5, 900 })]
    public void Freedoms_OfAnExtrnRange_AreThoseOfItsGrids(string punch, int[] nodes) =>
        Assert.Equal(
            nodes, FreedomMap.Read(_joint.Files.Write("punch", punch), nodes.Length).Select(freedom => freedom.Node));

    [Theory]
    [InlineData("", "")]
    [InlineData(", \"zone\": \"zone\"", "")]
    [InlineData(", \"grids\": \"nodes\"", "\"superelement\": 10")]
    public void Normal_OfNodesFromADeckWithAnOutputSystem_IsTakenInTheBasicOne(string partKeys, string nodeKeys)
    {
        _joint.Files.Write("k", SmallJoint.Table("", "{id},1,{id},1,100.\n{id},3,{id},3,400."));
        _joint.Files.Write("zone", SmallJoint.Table("node,feNode", "{id},{id}"));
        _joint.Keys["part"] = "\"normal\": \"z\"" + partKeys;
        string residual = nodeKeys == "" ? "" : SmallJoint.Table("", "GRID,{id},,{x}.,{y}.,0.") + "BEGIN SUPER=10\n";
        string grids = SmallJoint.Table("CORD2R,7,,0.,0.,0.,1.,0.,0.\n,0.,0.,1.", "GRID,{id},,{x}.,{y}.,0.,7");

        JointDraft draft = _joint.Read("nodes", residual + grids, nodeKeys);

        Assert.Equal(
            [0, 0, 1], draft.Upload.Arrays[draft.Joint.Parts[0].SparseStiffness.NormalsArrayId][..3].ToArray());
    }

    [Fact]
    public void Directions_OfAGridThatTwoSuperelementsTurnDifferently_AreRefused()
    {
        INodeDeck deck = Read("GRID,1\nBEGIN SUPER=10\nCORD2R,7,,0.,0.,0.,1.,0.,0.\n,0.,0.,1.\nGRID,1,,,,,7");

        Assert.Contains("other axes", Assert.Throws<InputException>(() => deck.Directions(1)).Message);
    }

    [Fact]
    public void Directions_InARelocatedSuperelement_TurnWithIt() =>
        Close.Within(
            1e-9, [0, 1, 0, 0, 0, 1, 1, 0, 0], [.. Read(DeckSamples.Relocated).Directions(2).SelectMany(Parts)]);

    [Theory]
    [InlineData("GRID,22,,10.,1.", "GRID,22,,10.,2.", "not as far apart")]
    [InlineData("GRID,22,", "POINT,22,", "a grid that is not in this file: no GRID card has the id 22")]
    [InlineData("BEGIN", "SEMPLN,7,PLANE,21,22,23\nBEGIN", "mirrors superelement 7")]
    [InlineData("BEGIN", "SELOC,7,11,13,12,21,22,23\nBEGIN", "placed differently")]
    public void Position_InASuperelementThatCannotBePlaced_IsRefused(string sound, string changed, string cause)
    {
        string deck = DeckSamples.Relocated.Replace(sound, changed);

        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(deck).Position(2)).Message);
    }

    [Fact]
    public void Position_ByThreeGridsThatOnlyRoundingKeepsOffALine_IsRefused()
    {
        string deck = DeckSamples.Relocated.Replace("13,,5.,1.", "13,,7.,1.-5").Replace("10.,0.,1.", "10.,2.,1.-5");

        Assert.Contains("on one line", Assert.Throws<InputException>(() => Read(deck).Position(2)).Message);
    }

    [Fact]
    public void Position_OfABoundaryGridOfARelocatedSuperelement_MayBeOffOnlyByRounding()
    {
        Vector3D Beside(string y) => Read($"GRID,2,,10.,{y},30.\n{DeckSamples.Relocated}").Position(2);

        Close.Within(1e-3, [10, 20, 30], Parts(Beside("20.0001")));
        Assert.Contains("lies elsewhere", Assert.Throws<InputException>(() => Beside("20.01")).Message);
    }

    [Theory]
    [InlineData("BEGIN SUPER=7\n", "INCLUDE k")]
    [InlineData("", "BEGIN SUPER=7\nINCLUDE k")]
    [InlineData("BEGIN SUPER=7\n", "BEGIN SUPER=7\nINCLUDE mesh")]
    public void Normal_OfAPunchFileThatTheNodesDeckRelocates_TurnsWithIt(string punchStart, string deckEnd)
    {
        JointDraft draft = ReadRelocatedPunch(punchStart, deckEnd);

        double[] normals = draft.Upload.Arrays[draft.Joint.Parts[0].SparseStiffness.NormalsArrayId].ToArray();
        (int rowOfComponentThree, int node, int weight) = (1, 0, 1);
        Close.Within(1e-9, [rowOfComponentThree, node, weight], normals[..3]);
    }

    [Fact]
    public void Normal_OfAPunchFileThatMayOrMayNotBeRelocated_AsksForItsGrids() => Assert.Contains(
        "\"grids\"",
        Assert.Throws<InputException>(() => ReadRelocatedPunch("", "BEGIN SUPER=7\nINCLUDE mesh")).Message);

    [Fact]
    public void Normal_ThatLiesInTheJointsPlane_IsWarnedOf()
    {
        _joint.Files.Write("k", SmallJoint.Table("", "{id},2,{id},2,100.\n{id},3,{id},3,400."));
        _joint.Keys["part"] = "\"normal\": \"z\"";

        JointDraft draft = _joint.Read("nodes", SmallJoint.Table("", "GRID,{id},,{x}.,0.,{y}."));

        Assert.Contains(draft.Warnings, warning => warning.Contains("lies in the joint's plane"));
    }

    [Fact]
    public void Compliance_InAFileThatHoldsTheStiffnessToo_IsNotTheStiffness()
    {
        static string Matrix(string name, string term) =>
            SmallJoint.Table($"DMIG,{name},0,6,2", $"DMIG,{name},{{id}},3,,{{id}},3,{term}");
        _joint.Files.Write("k", Matrix("K", "100.") + Matrix("C", ".01"));
        string joint = File.ReadAllText(_joint.Write()).Replace("stiffness", "compliance");

        Assert.StartsWith("compliance C ", JointReader.Read(_joint.Files.Write("joint.json", joint)).PartSources[0]);
    }

    [Fact]
    public void Map_NamedAfterTheMatrixsWholeName_IsFound() => Assert.Equal(
        _joint.Files.Write("k.mtx.mapping", ""), FreedomMap.Beside(_joint.Files["k.mtx"]));

    private static double[] Parts(Vector3D vector) => [vector.X, vector.Y, vector.Z];

    /// <summary>The superelement lies in its own xy plane, and SELOC turns its z into x.</summary>
    private JointDraft ReadRelocatedPunch(string punchStart, string deckEnd)
    {
        string mesh = SmallJoint.Table("", "GRID,{id},,{x}.,{y}.,0.");
        string matrix = SmallJoint.Table("DMIG,K,0,6,2", "DMIG,K,{id},1,,{id},1,100.\nDMIG,K,{id},3,,{id},3,400.");
        _joint.Files.Write("mesh", mesh);
        _joint.Files.Write("k", punchStart + mesh + matrix);
        _joint.Keys["part"] = "\"normal\": \"x\"";
        const string Main = "GRID,21\nGRID,22,,0.,50.\nGRID,23,,0.,0.,30.\nSELOC,7,1,4,2,21,22,23\n";
        return _joint.Read("nodes", Main + deckEnd, "\"superelement\": 7");
    }

    private INodeDeck Read(string deck, string? piece = null) =>
        NodeDecks.Read(_joint.Files.Write("deck", deck), piece)!;
}
