using FixtureMesh.Fitting.Geometry;

namespace FixtureMesh.Fitting.Tiles;

/// <summary>
/// Joins each site to what it sees of the hull of those before it, and flips sides until all circles are empty.
/// NetTopologySuite's triangulation fails on a turned grid.
/// </summary>
internal sealed class Delaunay
{
    /// <summary>Whole numbers up to this multiply exactly, so it is certain which way three points turn.</summary>
    private const double Lattice = 1 << 25;

    /// <summary>Far above the rounding error, so four points on a circle are not flipped to and fro.</summary>
    private const double CircleSlack = 1e-12;

    private const int NoTwin = -1;

    private readonly MapPoint[] _sites;

    /// <summary>The site at which each side starts. The sides of triangle t are 3t, 3t + 1 and 3t + 2.</summary>
    private readonly List<int> _starts = [];

    /// <summary>The same side in the triangle beyond.</summary>
    private readonly int[] _twins;

    /// <summary>The sides that have no twin, by their ends.</summary>
    private readonly Dictionary<(int From, int To), int> _open = [];

    private Delaunay(MapPoint[] sites)
    {
        (_sites, _twins) = (sites, new int[6 * sites.Length]);
        (List<int> lowerHull, List<int> upperHull) = ([], []);
        for (int site = 0; site < sites.Length; site++)
        {
            Extend(lowerHull, site, isUpper: false);
            Extend(upperHull, site, isUpper: true);
        }
    }

    /// <summary>One side of each triangle. Of the nodes at one place, only the first is used.</summary>
    /// <param name="nodes">Indexes of the points.</param>
    public static IEnumerable<Side> Triangles(MapPoint[] points, int[] nodes)
    {
        MapPoint[] places = OnLattice(Array.ConvertAll(nodes, node => points[node]));
        (MapPoint Place, int Node)[] sites =
            [.. places.Zip(nodes).DistinctBy(site => site.First).OrderBy(site => (site.First.X, site.First.Y))];
        var sweep = new Delaunay(Array.ConvertAll(sites, site => site.Place));
        return sweep._starts.Select(site => sites[site].Node).Chunk(3).Select(at => new Side(at[0], at[1], at[2]));
    }

    /// <summary>Turns the longer extent along x, which keeps the sweep's front short.</summary>
    private static MapPoint[] OnLattice(MapPoint[] points)
    {
        Box box = Box.Around(points.Select(point => (point.X, point.Y)));
        (double width, double height) = (box.Right - box.Left, box.High - box.Low);
        double step = Math.Max(Math.Max(width, height) / Lattice, double.Epsilon);
        return Array.ConvertAll(points, point =>
        {
            (double x, double y) = (Math.Round((point.X - box.Left) / step), Math.Round((point.Y - box.Low) / step));
            return width >= height ? new MapPoint(x, y) : new MapPoint(y, -x);
        });
    }

    private static int Following(int side) => side % 3 == 2 ? side - 2 : side + 1;

    private static bool IsInCircle(MapPoint a, MapPoint b, MapPoint c, MapPoint point)
    {
        double Lift(MapPoint corner) => (corner - point).Dot(corner - point);
        double first = Lift(a) * MapPoint.Turn(point, b, c);
        double second = Lift(b) * MapPoint.Turn(point, c, a);
        double third = Lift(c) * MapPoint.Turn(point, a, b);
        return first + second + third > CircleSlack * (Math.Abs(first) + Math.Abs(second) + Math.Abs(third));
    }

    private MapPoint StartOf(int side) => _sites[_starts[side]];

    private void Extend(List<int> hull, int site, bool isUpper)
    {
        while (hull.Count > 1)
        {
            (int from, int to) = isUpper ? (hull[^2], hull[^1]) : (hull[^1], hull[^2]);
            if (MapPoint.Turn(_sites[from], _sites[to], _sites[site]) <= 0)
                break;
            int first = _starts.Count;
            _starts.AddRange([from, to, site]);
            for (int side = first; side < _starts.Count; side++)
                Pair(side, _open.Remove((_starts[Following(side)], _starts[side]), out int twin) ? twin : NoTwin);
            FlipFrom(first);
            hull.RemoveAt(hull.Count - 1);
        }

        hull.Add(site);
    }

    private void Pair(int side, int twin)
    {
        _twins[side] = twin;
        if (twin == NoTwin)
            _open[(_starts[side], _starts[Following(side)])] = side;
        else
            _twins[twin] = side;
    }

    /// <param name="first">The side opposite the new site.</param>
    private void FlipFrom(int first)
    {
        Stack<int> suspects = new([first]);
        while (suspects.TryPop(out int side))
        {
            int twin = _twins[side];
            if (twin == NoTwin)
                continue;
            (int near, int far) = (Following(Following(side)), Following(Following(twin)));
            if (!IsInCircle(StartOf(side), StartOf(twin), StartOf(near), StartOf(far)))
                continue;
            (_starts[side], _starts[twin]) = (_starts[far], _starts[near]);
            Pair(side, _twins[far]);
            Pair(twin, _twins[near]);
            Pair(near, far);
            suspects.Push(side);
            suspects.Push(Following(twin));
        }
    }
}
