namespace FixtureMesh.Fitting.Tiles;

/// <summary>A straight piece of an outline, between two nodes or beside one.</summary>
internal readonly record struct Stroke(int FromNode, int ToNode, MapPoint From, MapPoint To);

/// <summary>The line through a region's outermost nodes.</summary>
internal static class Outline
{
    /// <param name="spacing">The size of the square around a node that is in no triangle.</param>
    /// <param name="inset">How far the line is moved inward, so that parts which end together all show.</param>
    public static Stroke[] Of(Region region, double spacing, double inset)
    {
        MapPoint Inward(int from, int to) => (region.Points[to] - region.Points[from]).Leftward;
        MapPoint Corner(int before, int node, int after) =>
            region.Points[node] + Mitre(Inward(before, node), Inward(node, after)) * inset;
        Stroke Along(Side side) => new(
            side.From,
            side.To,
            Corner(region.Mesh.Before(side), side.From, side.To),
            Corner(side.From, side.To, region.Mesh.After(side)));
        IEnumerable<Stroke> Around(int node)
        {
            MapPoint[] corners = Cell.Square(region.Points[node], spacing - 2 * inset).Corners;
            return corners.Select((corner, index) => new Stroke(node, node, corner, corners[(index + 1) % 4]));
        }

        IEnumerable<int> lone = region.Nodes.Except(region.Mesh.Sides.Select(side => side.From));
        return [.. region.Mesh.Rim.Select(Along), .. lone.SelectMany(Around)];
    }

    /// <summary>How a corner moves when its sides move squarely. A sharp one falls short of a spike.</summary>
    public static MapPoint Mitre(MapPoint first, MapPoint second) =>
        (first + second) / Math.Max(1, 1 + first.Dot(second) / (first.Length * second.Length));
}
