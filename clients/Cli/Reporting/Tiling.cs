using FixtureMesh.Formats.Geometry;
using FixtureMesh.V1;

namespace FixtureMesh.Cli.Reporting;

/// <summary>
/// Each node's Voronoi cell. Where a node has no neighbour on one side, its cell reaches as far there as it does on
/// the opposite side, so rims and cut-outs keep their shape at any spacing. The page's tiling.js does the same.
/// </summary>
internal sealed class Tiling
{
    /// <summary>Nodes that are more spacings apart than this have a cut-out between them.</summary>
    private const double Reach = 2.9;

    /// <summary>The cosine of 40°: a link within that angle of another runs the same way.</summary>
    private const double SameWay = 0.766;

    /// <summary>As a share of the longest link. No corner of a grid's cell lies beyond a half.</summary>
    private const double LongestSpike = 0.51;

    private const int PerQuadrant = 16, Adjacent = 6;

    public Tiling(IEnumerable<Node> nodes)
    {
        (double X, double Y)[] points = [.. nodes.Select(node => (node.X, node.Y))];
        Link[][] nearby = Nearby(points);
        Spacing = Median(nearby.Where(links => links.Length > 0).Select(links => links[0].Length).DefaultIfEmpty(1));
        Cells = [.. points.Zip(Neighbours(nearby), CellOf)];
    }

    public Cell[] Cells { get; }

    /// <summary>The median distance from a node to the nearest other.</summary>
    public double Spacing { get; }

    public double MedianOf(Func<Box, double> measure) => Median(Cells.Select(cell => measure(cell.Box)));

    public Box BoxOf(IEnumerable<int> nodes) =>
        Box.Around(nodes.SelectMany(node => Cells[node].Corners).Select(corner => (corner.X, corner.Y)));

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    /// <summary>The links from each node to those around it, shortest first.</summary>
    private static Link[][] Nearby((double X, double Y)[] points)
    {
        var tree = new PointTree(points);
        return Array.ConvertAll(points, from => tree.Around(from, PerQuadrant)
            .Select(node => new Link(node, points[node].X - from.X, points[node].Y - from.Y))
            .Where(link => link.Length > 0).OrderBy(link => link.Length).ToArray());
    }

    /// <summary>Links hold both ways, so a fine patch meets a coarse one with no crack between them.</summary>
    private static Dictionary<int, Link>[] Neighbours(Link[][] nearby)
    {
        double[] spacings = Array.ConvertAll(nearby, RowSpacing);
        Dictionary<int, Link>[] neighbours = Array.ConvertAll(nearby, _ => new Dictionary<int, Link>());
        foreach ((int node, Link[] links) in nearby.Index())
        {
            double spacing = links.Take(Adjacent).Select(link => spacings[link.Node]).Append(spacings[node]).Max();
            foreach (Link link in links.TakeWhile(link => link.Length < Reach * spacing))
            {
                neighbours[node][link.Node] = link;
                neighbours[link.Node][node] = new Link(node, -link.X, -link.Y);
            }
        }

        return neighbours;
    }

    /// <summary>The distance to the next row: the larger spacing, where a mesh has two.</summary>
    private static double RowSpacing(Link[] links) =>
        links.Where(link => LeavesRow(link, links[0])).Concat(links).FirstOrDefault().Length;

    private static bool LeavesRow(Link link, Link along) => Math.Abs(link.CosineTo(along)) < SameWay;

    private Cell CellOf((double X, double Y) point, Dictionary<int, Link> neighbours)
    {
        Link[] links = [.. neighbours.Values.OrderBy(link => link.Length)];
        if (links.Length == 0)
            return Cell.Square(point, Spacing);
        Cell voronoi = links.Aggregate(Cell.Square(point, 2 * links[^1].Length), (cell, link) => cell.Cut(link));
        Cell trimmed = Rim(voronoi, links).Aggregate(voronoi, (cell, link) => cell.Cut(link));

        // A node in a notch of a ragged rim has neighbours nearly all round, and still a spike that runs out.
        Link spike = trimmed.Corners.Select(corner => new Link(Link.Rim, corner.X - point.X, corner.Y - point.Y))
            .MaxBy(link => link.Length);
        bool isSpiked = spike.Length > Math.Max(Spacing, LongestSpike * links[^1].Length);
        return isSpiked ? trimmed.Cut(Balancing(trimmed, spike)) : trimmed;
    }

    /// <summary>The imagined neighbours that close a cell's open side.</summary>
    private IEnumerable<Link> Rim(Cell cell, Link[] links)
    {
        IEnumerable<Link> mirrors = cell.Sides.Select(side => side.From.Beyond.Mirrored)
            .Where(mirrored => links.All(link => link.CosineTo(mirrored) < SameWay));
        Link along = links[0];
        if (!links.Any(link => LeavesRow(link, along)))
        {
            // A lone row has no width of its own, and is drawn one spacing wide.
            var flank = new Link(Link.Rim, -along.Y * Spacing / along.Length, along.X * Spacing / along.Length);
            return [flank, flank.Mirrored, .. mirrors];
        }

        double[] angles = [.. links.Select(link => Math.Atan2(link.Y, link.X)).Order()];
        double[] following = [.. angles[1..], angles[0] + Math.Tau];
        (double from, double to) = angles.Zip(following).MaxBy(opening => opening.Second - opening.First);
        var outward = new Link(Link.Rim, Math.Cos((from + to) / 2), Math.Sin((from + to) / 2));
        bool isOnStraightRim = Math.Abs(to - from - Math.PI) < Math.PI / 4;
        return isOnStraightRim ? [Balancing(cell, outward)] : mirrors;
    }

    /// <summary>The imagined neighbour that lets a cell reach as far outward as it does inward.</summary>
    private static Link Balancing(Cell cell, Link outward)
    {
        double length = cell.Corners.Select(corner => corner.Beyond).Where(link => link.CosineTo(outward) < 0)
            .Min(link => link.Length / -link.CosineTo(outward));
        return new Link(Link.Rim, outward.X * length / outward.Length, outward.Y * length / outward.Length);
    }
}
