using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Tests.EndToEnd.Protecting;

/// <summary>A CalculiX deck of 300 × 200 × 4 mm, in square shells. It is held along x = 0 and y = 0.</summary>
internal sealed record FlatPanel(string Type, double Size = 25)
{
    private const int FoldRow = 2;

    private int Columns => (int)(300 / Size);

    private int Rows => (int)(200 / Size);

    /// <summary>The first and the last component that the supports hold.</summary>
    public string Held { get; init; } = "1,6";

    public double Offset { get; init; }

    /// <summary>The first two rows of elements are bent up by this angle, in degrees.</summary>
    public double Fold { get; init; }

    /// <summary>Rows of id, x and y for the nodes that may touch.</summary>
    public string Zone() => string.Concat(
        from x in Enumerable.Range(2, 11).Select(column => 25 * column)
        from y in Enumerable.Range(5, 4).Select(row => 25 * row)
        select $"{NodeId((int)(2 * x / Size), (int)(2 * y / Size))},{x},{y}\n");

    public IEnumerable<(int Id, int[] Nodes, Vector3D Normal, (double, double) Centre)> Elements() =>
        from column in Enumerable.Range(0, Columns)
        from row in Enumerable.Range(0, Rows)
        from piece in PiecesOfASquare().Index()
        let nodes = piece.Item.Select(at => NodeId(2 * column + at.I, 2 * row + at.J)).ToArray()
        let normal = new Vector3D(1, 0, 0).Cross(PlaceOf(0, 2 * row + 2) - PlaceOf(0, 2 * row)).Unit
        select (1 + 2 * (column * Rows + row) + piece.Index, nodes, normal,
            (Size * (column + 0.5), Size * (row + 0.5)));

    public IEnumerable<string> Cards()
    {
        (int Id, int I, int J)[] nodes =
        [
            .. Elements().SelectMany(element => element.Nodes).Distinct().Order()
                .Select(id => (id, (id - 1) / (2 * Rows + 1), (id - 1) % (2 * Rows + 1))),
        ];
        return
        [
            "*NODE,NSET=NALL", .. nodes.Select(node => $"{node.Id},{Shapes.CurvedJoint.Text(PlaceOf(node.I, node.J))}"),
            $"*ELEMENT,TYPE={Type},ELSET=E", .. Elements().Select(each => $"{each.Id},{string.Join(',', each.Nodes)}"),
            "*MATERIAL,NAME=M", "*ELASTIC", "71000,0.33", "*DENSITY", "2.8e-9",
            $"*SHELL SECTION,ELSET=E,MATERIAL=M,OFFSET={Offset}", "4",
            "*BOUNDARY", .. nodes.Where(node => node.I == 0 || node.J == 0).Select(node => $"{node.Id},{Held}"),
        ];
    }

    /// <summary>i and j count half elements.</summary>
    private int NodeId(int i, int j) => 1 + i * (2 * Rows + 1) + j;

    private Vector3D PlaceOf(int i, int j)
    {
        (double sine, double cosine) = Math.SinCos(double.DegreesToRadians(j < 2 * FoldRow ? Fold : 0));
        double along = Size / 2 * (j - 2 * FoldRow);
        return new Vector3D(Size / 2 * i, Size * FoldRow + along * cosine, -along * sine);
    }

    private (int I, int J)[][] PiecesOfASquare() => Type switch
    {
        "S3" => [[(0, 0), (2, 0), (2, 2)], [(0, 0), (2, 2), (0, 2)]],
        "S4" => [[(0, 0), (2, 0), (2, 2), (0, 2)]],
        _ => [[(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]],
    };
}
