using System.Xml.Linq;
using FixtureMesh.Cli.Features.Drilling;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Reporting;

/// <summary>One line of an SVG map: its cells, the parts' outlines, the holes, and aircraft coordinates.</summary>
/// <param name="scale">Pixels per mm.</param>
internal sealed class MapStrip(GapMap map, int[] nodes, double scale)
{
    public const double Margin = 20;

    private const double LabelLine = 18, MarkPitch = 170, LeastHeightForTwoEdges = 120, LetterWidth = 7.5;
    private const string Quiet = "#566573";

    /// <summary>The page's colours for parts. None is on the scale of gaps.</summary>
    private static readonly string[] PartColours = ["#00795c", "#8e24aa", "#c2185b", "#283593", "#6b6b00", "#37474f"];

    private readonly Box _box = map.Shapes.TilingOf(map.Shapes.Whole).BoxOf(nodes);
    private readonly HashSet<int> _held = [.. nodes];
    private readonly Part[] _outlined = [.. map.Joint.Parts.Where(part => part.Covers.Count > 0)];

    public double Width => X(_box.Right) + Margin;

    public double Height => Y(_box.Low) + (map.HasPlaces ? LabelLine + 8 : 0);

    private bool MarksBothEdges => map.HasPlaces && (_box.High - _box.Low) * scale > LeastHeightForTwoEdges;

    private double Headroom => (_outlined.Length > 0 ? LabelLine : 0) + (MarksBothEdges ? LabelLine : 0);

    public bool Holds(PairGaps pair) => nodes.Any(node => pair.Gaps[node] is not null);

    public bool Holds(FieldMap field) => nodes.Any(field.Values.ContainsKey);

    public IEnumerable<XElement> Draw(PairGaps pair) => Draw(
        pair.Nodes,
        node => map.FillOf(pair.Gaps[node], isFaded: !map.Counts(node)),
        Holes(pair.Nodes, map.Drilled, node => $"gap {map.Gauge.Read(pair.Gaps[node] ?? 0)}"));

    public IEnumerable<XElement> Draw(FieldMap field) => Draw(
        [.. field.Values.Keys],
        node => field.Ramps.FillOf(field.Values[node]),
        Holes([.. field.Values.Keys], drilledHoles: [], node => field.Read(field.Values[node])));

    private IEnumerable<XElement> Draw(int[] covered, Func<int, string> fillOf, IEnumerable<XElement> holes) =>
    [
        .. Ground(covered), Cells(covered, fillOf), .. _outlined.Select(PartOutline), .. Marks(), .. holes,
        .. PartNames(),
    ];

    private double X(double x) => Margin + (x - _box.Left) * scale;

    private double Y(double y) => Headroom + (_box.High - y) * scale;

    private string At(MapPoint point) => $"{X(point.X):0.##},{Y(point.Y):0.##}";

    /// <summary>Leaves out corners that fall together, as they do in a grid.</summary>
    private string CornersOf(Cell cell) => string.Join(' ', cell.Corners.Select(At).Distinct());

    /// <summary>The whole joint in grey, which shows where the pair does not touch.</summary>
    private IEnumerable<XElement> Ground(int[] covered)
    {
        if (covered.Length == map.Joint.Nodes.Count)
            return [];
        Tiling whole = map.Shapes.TilingOf(map.Shapes.Whole);
        string steps = string.Concat(nodes.Select(node => $"M{CornersOf(whole.Cells[node])}Z"));
        return [Svg.Element("path", [("d", steps), ("fill", map.FillOf(null)), ("stroke", "none")])];
    }

    /// <summary>A hairline of each cell's own colour hides the seams that anti-aliasing leaves.</summary>
    private XElement Cells(int[] covered, Func<int, string> fillOf)
    {
        Tiling tiling = map.Shapes.TilingOf(map.Shapes.RegionOf(covered));
        XElement Polygon(int node)
        {
            string points = CornersOf(tiling.Cells[node]);
            string colour = fillOf(node);
            return Svg.Element("polygon", [("points", points), ("fill", colour), ("stroke", colour)]);
        }

        IEnumerable<XElement> polygons = covered.Where(_held.Contains).Select(Polygon);
        return Svg.Element("g", [("stroke-width", 0.7), ("stroke-linejoin", "round")], polygons);
    }

    /// <summary>The line is thin along the map's rim, beyond which the part may go on.</summary>
    private XElement PartOutline(Part part, int rank)
    {
        double inset = rank * Math.Min(2 / scale, 0.4 * map.Shapes.Spacing / _outlined.Length);
        Region region = map.Shapes.RegionOf([.. part.Covers]);
        HashSet<(int, int)> rim = [.. map.Shapes.Whole.Mesh.Rim.Select(side => (side.From, side.To))];
        IEnumerable<XElement> paths = Outline.Of(region, map.Shapes.Spacing, inset)
            .Where(stroke => _held.Contains(stroke.FromNode) || _held.Contains(stroke.ToNode))
            .GroupBy(stroke => rim.Contains((stroke.FromNode, stroke.ToNode)) ? 1.2 : 2, Steps)
            .Select(width => Svg.Path(string.Concat(width), ColourOf(rank), width.Key));
        return Svg.Element("g", [("stroke-linecap", "round")], paths);
    }

    /// <summary>A stroke that goes on in another line of the map stops halfway, where the cells do.</summary>
    private string Steps(Stroke stroke)
    {
        MapPoint middle = (stroke.From + stroke.To) / 2;
        MapPoint from = _held.Contains(stroke.FromNode) ? stroke.From : middle;
        MapPoint to = _held.Contains(stroke.ToNode) ? stroke.To : middle;
        return $"M{At(from)}L{At(to)}";
    }

    private static string ColourOf(int rank) => PartColours[rank % PartColours.Length];

    /// <summary>Each name stands above its part, at the left, or after the names that are there.</summary>
    private IEnumerable<XElement> PartNames()
    {
        var anchors =
            from part in _outlined.Index()
            let covered = nodes.Intersect(part.Item.Covers).ToArray()
            where covered.Length > 0
            let box = LeftEndOf(part.Item, covered)
            orderby box.Left
            select (Rank: part.Index, part.Item.Name, Box: box);
        List<(double Right, double Y)> taken = [];
        foreach ((int rank, string name, Box box) in anchors)
        {
            (double y, double width) = (Y(box.High) - 4, LetterWidth * name.Length);
            double x = taken.Where(other => Math.Abs(other.Y - y) < LabelLine).Select(other => other.Right + 8)
                .Append(Math.Min(X(box.Left), Width - width)).Max();
            taken.Add((x + width, y));
            yield return Svg.Label(x, y, name, ColourOf(rank));
        }
    }

    /// <summary>As much of a part as lies under its name. The rest of it may be higher.</summary>
    private Box LeftEndOf(Part part, int[] covered)
    {
        Tiling tiling = map.Shapes.TilingOf(map.Shapes.RegionOf([.. part.Covers]));
        double right = tiling.BoxOf(covered).Left + LetterWidth * part.Name.Length / scale;
        return tiling.BoxOf(covered.Where(node => tiling.Cells[node].Box.Left <= right));
    }

    private IEnumerable<XElement> Holes(int[] covered, IEnumerable<DrilledHole> drilledHoles, Func<int, string> read)
    {
        HashSet<int> touching = [.. nodes.Intersect(covered)];
        double cell = map.Shapes.Spacing * scale;
        Dictionary<int, DrilledHole> drilled = drilledHoles.ToDictionary(hole => hole.Hole);
        foreach ((int index, Hole hole) in map.Joint.Holes.Index().Where(hole => touching.Contains(hole.Item.Node)))
        {
            Node node = map.Joint.Nodes[hole.Node];
            if (drilled.TryGetValue(index, out DrilledHole? underDrill))
            {
                yield return DrilledMark(underDrill, node, Math.Clamp(0.45 * cell, 3, 10));
                continue;
            }

            bool isFastened = map.Holes.Contains(index);
            (string fill, string stroke, double size) = isFastened ? ("#14202b", "#fff", 0.36) : ("none", Quiet, 0.24);
            string title = $"Hole {hole.Id} at {Words.Place(node)}, {read(hole.Node)}";
            yield return Svg.Element(
                "circle",
                [
                    ("cx", X(node.X)), ("cy", Y(node.Y)), ("r", Math.Clamp(cell * size, 5 * size, 7)),
                    ("fill", fill), ("stroke", stroke), ("pointer-events", "all"),
                ],
                Svg.Title(title));
            if (isFastened && cell > 12)
                yield return Svg.Text(X(node.X), Y(node.Y) - 10, hole.Id, "middle", 11);
        }
    }

    /// <summary>A square in the colour of the drilling gap. It stands on its corner where that is too wide.</summary>
    private XElement DrilledMark(DrilledHole hole, Node node, double half)
    {
        bool isSafe = DrilledHoles.IsSafe(hole);
        string title = $"Hole {map.Joint.Holes[hole.Hole].Id} at {Words.Place(node)}, "
            + $"drilling gap {map.Gauge.Judged(hole.Gap, isSafe)}, {(isSafe ? "safe" : "NOT safe")}";
        string turn = $"translate({X(node.X):F2} {Y(node.Y):F2}) rotate({(isSafe ? 0 : 45)})";
        return Svg.Element(
            "rect",
            [
                ("class", "drilled"), ("x", -half), ("y", -half), ("width", 2 * half), ("height", 2 * half),
                ("transform", turn), ("fill", map.FillOf(hole.Gap)), ("stroke", "#14202b"),
            ],
            Svg.Title(title));
    }

    /// <summary>At even steps along the map, the lowest node there, and on a high map the highest too.</summary>
    private IEnumerable<XElement> Marks()
    {
        if (!map.HasPlaces)
            return [];
        Node[] here = Array.ConvertAll(nodes, node => map.Joint.Nodes[node]);
        int steps = Math.Max(1, (int)((_box.Right - _box.Left) * scale / MarkPitch));
        double[] stations =
            [.. Enumerable.Range(0, steps).Select(step => double.Lerp(_box.Left, _box.Right, (step + 0.5) / steps))];

        // Straying from the station costs more than staying off the edge, so the labels keep apart.
        IEnumerable<Node> Along(int outward) =>
            stations.Select(x => here.MinBy(node => 4 * Math.Abs(node.X - x) - outward * node.Y)!).Distinct();
        IEnumerable<Node> upper = MarksBothEdges ? Along(1) : [];
        return
        [
            .. Along(-1).Select(node => Mark(node, Y(_box.Low) + 6, Y(_box.Low) + 17)),
            .. upper.Select(node => Mark(node, 15, 12)),
        ];
    }

    private XElement Mark(Node node, double lineEnd, double baseline) => Svg.Element(
        "g",
        [("class", "place"), ("fill", Quiet)],
        Svg.Path($"M{X(node.X) - 3:F2} {Y(node.Y):F2}h6m-3 0V{lineEnd:F2}", Quiet),
        Svg.Text(X(node.X), baseline, Words.Place(node), "middle", 11));
}
