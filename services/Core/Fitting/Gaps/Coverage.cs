using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Gaps;

/// <summary>A view's nodes, and the points in it that have a gap.</summary>
internal sealed record MeasuredView(FlatView View, (double X, double Y)[] Points, PointTree Tree)
{
    /// <summary>From each node to its nearest point.</summary>
    public double[] Distances { get; } = Array.ConvertAll(View.Places, node => Tree.DistanceFrom(node));
}

/// <summary>
/// Refuses points that leave a part of the tolerance zone unmeasured. Readings may be sparse, if they are so evenly:
/// the limits grow with the distance at which a typical node has its nearest point.
/// </summary>
internal sealed class Coverage(GapTarget target, MeasuredView[] views, FitLog log)
{
    /// <summary>The gap of a sheet changes little over so many mm: between points, and beyond the last ones.</summary>
    private const double Bridge = 120, Overhang = 125;

    /// <summary>Points may lie so many mm beside the zone, as on the edge of a part.</summary>
    private const double Margin = 60;

    private const string Advice = "measure there too, or leave that place out of the joint's \"toleranceZone\"";
    private const string CheckCoordinates = "check the coordinates, and head them as in X (inch) if they are not in mm";

    private readonly double _size = views.Sum(measured => Box.Around(measured.View.Places).Diagonal);
    private readonly double _pitch = new PointTree(views[0].View.Places).Spacing();
    private readonly double _typical = Median([.. views.SelectMany(measured => measured.Distances)]);

    /// <param name="aircraft">Whose points they are, if the table has points of others too.</param>
    public void Require(string? aircraft)
    {
        if (views.Min(Clearance) > Math.Max(_pitch, Margin))
        {
            throw log.Error($"its points lie beside the zone of {target.Pair}, "
                + $"{views.Min(measured => measured.Distances.Min()):N0} mm from the nearest node; {CheckCoordinates}");
        }

        (double Distance, int Node)[] unmeasured = [.. views.SelectMany(UnmeasuredNodes)];
        if (unmeasured.Length == 0)
            return;
        (double distance, int node) = unmeasured.Max();
        string whose = aircraft is null ? "" : $" on aircraft '{aircraft}'";
        throw log.Error($"too little of the zone of {target.Pair} is measured{whose}: node {target.IdOf(node)} is "
            + $"{distance:N0} mm from the nearest point; {Advice}. If the points do span the joint, "
            + CheckCoordinates);
    }

    private static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);

    /// <summary>The distance between the box around the points and that around the nodes.</summary>
    private static double Clearance(MeasuredView measured)
    {
        (Box points, Box zone) = (measured.Tree.Box, Box.Around(measured.View.Places));
        return zone.DistanceTo(points.Clamp(zone.Middle));
    }

    private IEnumerable<(double Distance, int Node)> UnmeasuredNodes(MeasuredView measured)
    {
        (double X, double Y) along = Polygons.LongSide(measured.View.Places);
        (double X, double Y)[] nodes = Array.ConvertAll(measured.View.Places, node => Polygons.InAxes(node, along));
        (Box zone, Box span) =
            (Box.Around(nodes), Box.Around(measured.Points.Select(at => Polygons.InAxes(at, along))));

        double farthest = Math.Max(Math.Min(4 * _typical, 0.3 * _size), Math.Max(Bridge, _pitch));

        // A scan that ends well before the zone does has left that place out. Sparse readings have not.
        double overhang = Math.Clamp(3 * measured.Tree.Spacing(), Margin, Overhang);
        double pastEdge = Math.Max(Math.Min(overhang, 0.4 * _size), _pitch);
        double pastEnd = Math.Max(pastEdge, Math.Min(2.5 * Math.Min(_typical, measured.Tree.Spacing()), _size / 4));

        // Readings down the middle of a seam stand for its whole width.
        double width = zone.High - zone.Low;
        bool areCentred = Math.Abs(span.Middle.Y - zone.Middle.Y) <= 0.15 * width;
        double pastSide = Math.Max(Math.Max(pastEdge, Margin), areCentred ? 0.65 * width : 0);

        bool IsMeasured(int node) => measured.Distances[node] <= farthest
            && Math.Abs(span.Clamp(nodes[node]).X - nodes[node].X) <= pastEnd
            && Math.Abs(span.Clamp(nodes[node]).Y - nodes[node].Y) <= pastSide;
        return
            from node in measured.View.Nodes.Index()
            where target.IsInToleranceZone(node.Item) && !IsMeasured(node.Index)
            select (measured.Distances[node.Index], node.Item);
    }
}
