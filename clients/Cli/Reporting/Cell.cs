using FixtureMesh.Formats.Geometry;

namespace FixtureMesh.Cli.Reporting;

/// <summary>The way from a node to a neighbour, or to an imagined one beyond the map's rim.</summary>
internal readonly record struct Link(int Node, double X, double Y)
{
    public const int Rim = -1;

    public double Length { get; } = Math.Sqrt(X * X + Y * Y);

    public Link Mirrored => new(Rim, -X, -Y);

    public double CosineTo(Link other) => (X * other.X + Y * other.Y) / (Length * other.Length);
}

/// <summary>A corner of a cell, and what lies beyond the side that starts at it.</summary>
internal readonly record struct Corner(double X, double Y, Link Beyond);

/// <summary>The convex piece of a map that takes a node's colour.</summary>
internal sealed record Cell((double X, double Y) Centre, Corner[] Corners)
{
    public Box Box => Box.Around(Corners.Select(corner => (corner.X, corner.Y)));

    /// <summary>Leaves out the sides of no length, where four cells of a grid meet.</summary>
    public IEnumerable<(Corner From, Corner To)> Sides => Corners
        .Select((from, index) => (From: from, To: Corners[(index + 1) % Corners.Length]))
        .Where(side => double.Hypot(side.To.X - side.From.X, side.To.Y - side.From.Y) > 1e-6);

    public static Cell Square((double X, double Y) centre, double side)
    {
        (int X, int Y)[] outwards = [(1, 0), (0, 1), (-1, 0), (0, -1)];
        Corner Before((int X, int Y) outward) => new(
            centre.X + (outward.X + outward.Y) * side / 2,
            centre.Y + (outward.Y - outward.X) * side / 2,
            new Link(Link.Rim, outward.X * side, outward.Y * side));
        return new Cell(centre, Array.ConvertAll(outwards, Before));
    }

    public bool Contains(double x, double y) => Corners.All(corner => PastMiddle(corner.Beyond, x, y) <= 0);

    /// <summary>Keeps what is nearer to the node than to the link's end, less an inset.</summary>
    public Cell Cut(Link link, double inset = 0)
    {
        double[] past = Array.ConvertAll(Corners, corner => PastMiddle(link, corner.X, corner.Y) + inset);
        if (past.Max() <= 0)
            return this;
        List<Corner> kept = [];
        foreach ((int index, Corner from) in Corners.Index())
        {
            int next = (index + 1) % Corners.Length;
            bool isKept = past[index] <= 0;
            if (isKept)
                kept.Add(from);
            if (isKept == past[next] <= 0)
                continue;
            double share = past[index] / (past[index] - past[next]);
            (double x, double y) =
                (double.Lerp(from.X, Corners[next].X, share), double.Lerp(from.Y, Corners[next].Y, share));
            kept.Add(new Corner(x, y, isKept ? link : from.Beyond));
        }

        return this with { Corners = [.. kept] };
    }

    /// <summary>The sides at which a part ends, moved inward so that parts which end together all show.</summary>
    public IEnumerable<(Corner From, Corner To)> Ends(IReadOnlySet<int> covered, double inset)
    {
        Cell inner = this;
        foreach (Link link in Sides.Select(side => side.From.Beyond).Where(link => !covered.Contains(link.Node)))
            inner = inner.Cut(link, Math.Min(inset, link.Length / 2.5));
        return inner.Sides.Where(side => !covered.Contains(side.From.Beyond.Node));
    }

    private double PastMiddle(Link link, double x, double y) =>
        ((x - Centre.X) * link.X + (y - Centre.Y) * link.Y) / link.Length - link.Length / 2;
}
