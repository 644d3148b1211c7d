namespace FixtureMesh.Formats.Decks;

/// <summary>
/// The shape of an element: its faces as corners in order around each, and the edges that its midside nodes are on.
/// </summary>
internal sealed record ElementShape(int Corners, int[][] Faces, (int From, int To)[] Edges)
{
    public static ElementShape Triangle { get; } = Of(3, "012", "01 12 20");

    public static ElementShape Quadrilateral { get; } = Of(4, "0123", "01 12 23 30");

    public static ElementShape Tetrahedron { get; } = Of(4, "012 013 123 203", "01 12 20 03 13 23");

    public static ElementShape Pyramid { get; } = Of(5, "0123 014 124 234 304", "01 12 23 30 04 14 24 34");

    public static ElementShape Wedge { get; } = Of(6, "012 345 0143 1254 2035", "01 12 20 34 45 53 03 14 25");

    public static ElementShape Brick { get; } =
        Of(8, "0123 4567 0154 1265 2376 3047", "01 12 23 30 45 56 67 74 04 15 26 37");

    /// <summary>Nastran numbers the upright edges before the top ones, and Abaqus after them.</summary>
    public static ElementShape NastranWedge { get; } = Wedge with { Edges = EdgesOf("01 12 20 03 14 25 34 45 53") };

    public static ElementShape NastranBrick { get; } =
        Brick with { Edges = EdgesOf("01 12 23 30 04 15 26 37 45 56 67 74") };

    public bool IsShell => Faces.Length == 1;

    private static ElementShape Of(int corners, string faces, string edges) => new(
        corners, [.. faces.Split(' ').Select(face => face.Select(digit => digit - '0').ToArray())], EdgesOf(edges));

    private static (int, int)[] EdgesOf(string edges) =>
        [.. edges.Split(' ').Select(edge => (edge[0] - '0', edge[1] - '0'))];
}

/// <summary>A shell's thickness, in the deck's unit.</summary>
/// <param name="Offset">From its nodes to its middle, along the normal that its corners go round anticlockwise.</param>
internal readonly record struct ShellSection(double Thickness, double Offset);

/// <summary>An isotropic material, in the deck's units.</summary>
internal readonly record struct IsotropicMaterial(double Young, double Poisson)
{
    /// <summary>Null unless both are given, and possible.</summary>
    public static IsotropicMaterial? Of(double? young, double? poisson) =>
        young > 0 && poisson is > -1 and <= 0.5 ? new(young.Value, poisson.Value) : null;
}

/// <summary>A solid or shell element.</summary>
/// <param name="Nodes">The corners, and then any midside nodes. 0 stands for one that is left out.</param>
internal sealed record Element(int Id, ElementShape Shape, int[] Nodes)
{
    /// <summary>Null for a solid, and where the deck does not give a shell's.</summary>
    public ShellSection? Section { get; init; }

    /// <summary>In a Nastran deck: its superelement, and the id of its property.</summary>
    public (int Partition, int Id) Property { get; init; }

    /// <summary>
    /// It shows a surface, and is no shell. A mesher may also write such elements on the faces of its solids.
    /// </summary>
    public bool IsSurfaceOnly { get; init; }

    /// <summary>The node between two corner nodes, or 0.</summary>
    public int Midside(int node, int other)
    {
        bool Joins((int From, int To) edge) =>
            (Nodes[edge.From], Nodes[edge.To]) == (node, other) || (Nodes[edge.From], Nodes[edge.To]) == (other, node);
        int edge = Array.FindIndex(Shape.Edges, Joins);
        return edge < 0 ? 0 : Nodes.ElementAtOrDefault(Shape.Corners + edge);
    }
}
