using FixtureMesh.Arithmetic;
using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Tiles;

/// <summary>
/// The area within the outermost of some nodes: their Delaunay triangles, less those that span empty space.
/// </summary>
internal sealed class Region
{
    /// <summary>A triangle that is so many times as long as those around it spans a cut-out.</summary>
    private const double CutOut = 2.6;

    /// <summary>At the rim or beside a cut-out, so many times is enough.</summary>
    private const double Reach = 2.1;

    private const double Degree = Math.PI / 180;
    private const double Square = 85 * Degree, Blunt = 110 * Degree, Flat = 155 * Degree, Straight = 177 * Degree;

    /// <summary>As a share of a triangle's height: a node that near to a side is on it.</summary>
    private const double OnSide = 0.05;

    /// <param name="points">All the joint's nodes.</param>
    /// <param name="nodes">Those that belong to the region.</param>
    public Region(MapPoint[] points, int[] nodes)
    {
        (Points, Nodes) = (points, nodes);
        Mesh = new Triangulation(points, nodes);

        // Slivers go first, since they would pass for a fine mesh.
        Mesh.Peel(IsSliver);
        RemoveBridges();
        RemoveWhatCoversOtherNodes();
        Mesh.Peel(side => IsSliver(side) || CutsInnerCorner(side));
    }

    public MapPoint[] Points { get; }

    public int[] Nodes { get; }

    public Triangulation Mesh { get; }

    private double AngleAt(int corner, int from, int to)
    {
        (MapPoint at, MapPoint a, MapPoint b) = (Points[corner], Points[from], Points[to]);
        return Portable.Atan2(Math.Abs(MapPoint.Turn(at, a, b)), (a - at).Dot(b - at));
    }

    private bool IsSliver(Side side) => AngleAt(side.Apex, side.From, side.To) > Flat;

    /// <summary>Whether the rim leaves a row of nodes for a short cut, where the row runs on into a corner.</summary>
    private bool CutsInnerCorner(Side side)
    {
        (int before, int after) = (Mesh.Before(side), Mesh.After(side));
        bool leavesRow = IsLine(before, side.From, side.Apex) || IsLine(side.Apex, side.To, after);
        bool isSlantedEdge = IsLine(before, side.From, side.To) || IsLine(side.From, side.To, after);
        return leavesRow && !isSlantedEdge && AngleAt(side.Apex, side.From, side.To) > Square;
    }

    private bool IsLine(int first, int middle, int last) => AngleAt(middle, first, last) > Straight;

    private double LengthOf(Side triangle)
    {
        (MapPoint a, MapPoint b, MapPoint c) = (Points[triangle.From], Points[triangle.To], Points[triangle.Apex]);
        return Math.Max((b - a).Length, Math.Max((c - b).Length, (a - c).Length));
    }

    /// <summary>Triangles are compared by their longest sides, so a stretched grid counts as even.</summary>
    private void RemoveBridges()
    {
        double[] shortest = new double[Points.Length];
        foreach (IGrouping<int, Side> fan in Mesh.Sides.GroupBy(side => side.From))
            shortest[fan.Key] = fan.Min(side => (IsBlunt(side), Length: LengthOf(side))).Length;

        // Its neighbours speak for a node in a cluster, whose own shortest triangle is unusually short.
        double[] usual = [.. shortest];
        foreach (Side side in Mesh.Sides.Where(side => LengthOf(side) <= Reach * shortest[side.From]))
            usual[side.From] = Math.Max(usual[side.From], Math.Max(shortest[side.To], shortest[side.Apex]));
        double Excess(Side triangle) => LengthOf(triangle) / triangle.Triangle.Max(side => usual[side.From]);
        Mesh.Remove(triangle => Excess(triangle) > CutOut);
        Mesh.Peel(side => Excess(side) > Reach);
    }

    /// <summary>Such triangles lie within a wavy row of nodes, and do not tell how far off the next row is.</summary>
    private bool IsBlunt(Side triangle) =>
        triangle.Triangle.Any(side => AngleAt(side.Apex, side.From, side.To) > Blunt);

    /// <summary>A node that does not belong shows an opening, even one too narrow to tell by its size.</summary>
    private void RemoveWhatCoversOtherNodes()
    {
        MapPoint[] others = [.. Points.Except(Nodes.Select(node => Points[node]))];
        if (others.Length == 0)
            return;
        var tree = new PointTree(Array.ConvertAll(others, point => (point.X, point.Y)));
        Mesh.Remove(triangle =>
        {
            MapPoint middle = (Points[triangle.From] + Points[triangle.To] + Points[triangle.Apex]) / 3;
            if (tree.DistanceFrom((middle.X, middle.Y)) > LengthOf(triangle))
                return false;
            return tree.Around((middle.X, middle.Y), perQuadrant: 4)
                .Any(other => triangle.Triangle.All(side => IsWithin(side, others[other])));
        });
    }

    private bool IsWithin(Side side, MapPoint point)
    {
        (MapPoint from, MapPoint to) = (Points[side.From], Points[side.To]);
        double height = MapPoint.Turn(from, to, point) / MapPoint.Turn(from, to, Points[side.Apex]);
        return height > (Mesh.IsOnRim(side) ? OnSide : -OnSide);
    }
}
