using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats.Joints;

namespace FixtureMesh.Tests.Pure.Shapes;

/// <summary>One element of each kind, with its nodes in the order of its program's manual.</summary>
public sealed class ElementTests : IDisposable
{
    private const string Square = "000 400 440 040", Corner = "000 400 040";
    private const string SquareSides = "200 420 240 020", CornerSides = "200 220 020";
    private const string Brick = Square + " 002 402 442 042", Wedge = Corner + " 002 402 042";

    private readonly Scratch _files = new();

    [Theory]
    [InlineData("S4R", Square, 1)]
    [InlineData("S3", Corner, 1)]
    [InlineData("S8R", $"{Square} {SquareSides}", 2)]
    [InlineData("STRI65", $"{Corner} {CornerSides}", 2)]
    [InlineData("SC8R", Brick, 1)]
    [InlineData("C3D6", Wedge, 1)]
    [InlineData("C3D4", $"{Corner} 002", 1)]
    [InlineData("C3D10", $"{Corner} 002 {CornerSides} 001 201 021", 2)]
    [InlineData("C3D15", $"{Wedge} {CornerSides} 202 222 022 001 401 041", 2)]
    [InlineData("C3D20R", $"{Brick} {SquareSides} 202 422 242 022 001 401 441 041", 2)]
    [InlineData("CQUAD4", Square, 1)]
    [InlineData("CTRIA6", $"{Corner} {CornerSides}", 2)]
    [InlineData("CQUAD8", $"{Square} {SquareSides}", 2)]
    [InlineData("CHEXA", Brick, 1)]
    [InlineData("CHEXA", $"{Brick} {SquareSides} 001 401 441 041 202 422 242 022", 2)]
    [InlineData("CPENTA", $"{Wedge} {CornerSides} 001 401 041 202 222 022", 2)]
    [InlineData("CTETRA", $"{Corner} 002 {CornerSides} 001 201 021", 2)]
    public void Node_OnAFace_MovesAsAFieldOfTheElementsOrder(string type, string digits, int order)
    {
        Vector3D[] places = [.. digits.Split(' ').Select(at =>
            new Vector3D(10 * (at[0] - '0'), 10 * (at[1] - '0'), 2 * (at[2] - '0')))];
        bool hasTop = places.Count(place => place.Z == 4) > 2;
        double Field(Vector3D at) => 1 + Math.Pow(0.3 * at.X + 0.2 * at.Y, order) + at.Z;

        double[] ties = Read(Deck(type, places), places.Length, hasTop ? 6 : -2);

        double moved = ties.Chunk(3)
            .Where(tie => tie[0] < places.Length)
            .Sum(tie => tie[2] * Field(places[(int)tie[0]]));
        Assert.Equal(Field(new Vector3D(13, 9, hasTop ? 4 : 0)), moved, 1e-9);
    }

    public void Dispose() => _files.Dispose();

    private static string Deck(string type, Vector3D[] places)
    {
        int[] ids = [.. Enumerable.Range(1, places.Length)];
        string Nodes(string before, string between) => string.Concat(ids.Select(id =>
            $"{before}{id},{between}{places[id - 1].X:F1},{places[id - 1].Y:F1},{places[id - 1].Z:F1}\n"));
        string Lines(int[] numbers, int perLine, string between) =>
            string.Join(between, numbers.Chunk(perLine).Select(line => string.Join(',', line)));
        return type[0] == 'C' && type[1] != '3'
            ? $"BEGIN BULK\n{Nodes("GRID,", ",")}{type},{Lines([7, 1, .. ids], 8, "\n,")}\n"
            : $"*NODE\n{Nodes("", "")}*ELEMENT, TYPE={type}\n{Lines([7, .. ids], 16, ",\n")}\n";
    }

    /// <summary>The terms of B for one node at (13, 9), where row i of the matrix is z of FE node i + 1.</summary>
    private double[] Read(string deck, int nodes, double height)
    {
        _files.Write("mesh", deck);
        _files.Write("k", string.Concat(Enumerable.Range(1, nodes).Select(node => $"{node},3,{node},3,1000.\n")));
        _files.Write("nodes", $"id,x,y,z,nx,ny,nz\n1,13,9,{height},0,0,1");
        _files.Write("holes", "id,node\nH1,1");
        JointDraft draft = JointReader.Read(_files.Write("joint.json", """
            {"parts": [{"stiffness": "k", "grids": "mesh", "zone": "by-position"}, {"rigid": true}],
             "nodes": "nodes", "holes": "holes", "gaps": 0.3, "fastenerForce": 100}
            """));
        return draft.Upload.Arrays[draft.Joint.Parts[0].SparseStiffness.NormalsArrayId].ToArray();
    }
}
