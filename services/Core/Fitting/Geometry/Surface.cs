namespace FixtureMesh.Fitting.Geometry;

/// <summary>A zone in space: its nodes with their unit normals, all to one side.</summary>
internal sealed class Surface(Neighbours points, Vector3D[] normals)
{
    /// <summary>A ring is charted from so many sides, so that no node is near the cut of its own chart.</summary>
    private const int Sides = 4;

    private Chart? _whole;
    private (Chart Chart, int[] Nodes)[]? _tiles;

    public Vector3D[] Normals => normals;

    /// <summary>Whether the normals part by over 5°.</summary>
    public bool IsCurved => normals.Any(normal => normal.Dot(normals[0]) < 0.996);

    public bool IsClosed => Whole.IsCut;

    /// <summary>Charts that do not depend on where the surface lies, each with the nodes that it serves.</summary>
    public (Chart Chart, int[] Nodes)[] Tiles => _tiles ??= IsClosed ? TilesOfRing() : [(Whole, [.. Nodes])];

    private IEnumerable<int> Nodes => Enumerable.Range(0, normals.Length);

    private Chart Whole => _whole ??= new Chart(points, normals, MiddleNode());

    /// <summary>
    /// The nodes on a map. A ring has its highest side in the middle, however its nodes are numbered.
    /// </summary>
    public (double X, double Y)[] Unroll()
    {
        (double, double, double) Height(int node) =>
            (Math.Round(points.Places[node].Z, 3), Math.Round(points.Places[node].Y, 3), points.Places[node].X);
        int middle = IsClosed ? Nodes.MaxBy(Height) : MiddleNode();
        return (IsClosed ? new Chart(points, normals, middle) : Whole).FollowingAircraftAt(middle);
    }

    /// <summary>A ring on a map that is cut at a node.</summary>
    public (double X, double Y)[] UnrollCutAt(int node)
    {
        int opposite = Nodes.MinBy(other => Math.Round(normals[other].Dot(normals[node]), 4));
        return new Chart(points, normals, opposite).FollowingAircraftAt(opposite);
    }

    public Surface Among(int[] nodes) => new(
        new Neighbours(Array.ConvertAll(nodes, node => points.Places[node])),
        Array.ConvertAll(nodes, node => normals[node]));

    public Foot FootOf(Vector3D place) => FeetOf(place, 1).First();

    /// <summary>The node whose normal passes nearest to a place, or the next such if one is left out.</summary>
    public (Foot Foot, double Sideways) NodeUnder(Vector3D place, int except = -1) => FeetOf(place, 12)
        .Where(foot => foot.Node != except)
        .Select(foot => (Foot: foot, Sideways: foot.Step.Across(normals[foot.Node]).Length))
        .DefaultIfEmpty((Foot: default(Foot), Sideways: double.PositiveInfinity))
        .MinBy(found => found.Sideways);

    /// <summary>How far a place lies above or below the surface.</summary>
    public double HeightOf(Foot foot) => Math.Abs(foot.Step.Dot(normals[foot.Node]));

    /// <summary>
    /// Each node's share of the area within the outermost ones: its Voronoi cell, in its tangent plane.
    /// </summary>
    public IEnumerable<double> Areas() => Nodes.Select(node =>
    {
        (Vector3D first, Vector3D second) = normals[node].Tangents();
        (double X, double Y)[] around =
        [
            .. points.Around(node)
                .Select(near => points.Places[near] - points.Places[node])
                .Select(step => (step.Dot(first), step.Dot(second))),
        ];
        return Polygons.Area(around.Aggregate(Polygons.Hull([default, .. around]), Polygons.NearerThan));
    });

    private IEnumerable<Foot> FeetOf(Vector3D place, int count) =>
        points.Tree.Nearest(place, count).Select(node => new Foot(node, place - points.Places[node]));

    // Here and below, rounding lets the first of several equals win, whatever noise their coordinates have.
    private int MiddleNode()
    {
        Vector3D middle = Vector3D.Mean(points.Places);
        return Nodes.MinBy(node => Math.Round((points.Places[node] - middle).Length, 2));
    }

    private (Chart, int[])[] TilesOfRing()
    {
        double Likeness(int node, int seed) => Math.Round(normals[node].Dot(normals[seed]), 4);
        List<int> seeds = [0];
        while (seeds.Count < Sides)
            seeds.Add(Nodes.MinBy(node => seeds.Max(seed => Likeness(node, seed))));
        return
        [
            .. Nodes.GroupBy(node => seeds.MaxBy(seed => Likeness(node, seed)))
                .Select(tile => (new Chart(points, normals, tile.Key), tile.ToArray())),
        ];
    }
}
