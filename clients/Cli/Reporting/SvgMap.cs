using System.Xml.Linq;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Wording;

namespace FixtureMesh.Cli.Reporting;

/// <summary>Lays a gap map out as SVG: a panel for each pair of parts, all to one scale, over one legend.</summary>
internal static class SvgMap
{
    private const double Heading = 40, PanelHeading = 26, MostWidth = 900, MostHeight = 700, LeastCell = 5;

    /// <summary>An unrolled joint that is so many times as long as wide continues on further lines.</summary>
    private const double Slender = 24;

    public static string Draw(GapMap map)
    {
        MapStrip[] strips = Strips(map);
        string verdict = map.Verdict is null ? "" : $"{map.Verdict} · ";
        string heading = $"{verdict}{map.Joint.Name}: {Words.Count(map.Holes.Length, "fastener")}, "
            + $"gaps up to {map.Gauge.Read(map.Largest)}, {map.Width:G6} × {map.Height:G6} mm";
        List<XElement> parts = [Svg.Text(MapStrip.Margin, 26, heading, size: 15)];
        double bottom = Heading;
        foreach (PairGaps pair in map.Pairs)
        {
            XElement panel = Svg.Element("g", [("class", "pair")]);
            if (map.Pairs.Length > 1)
            {
                string title = pair.LargestIn(map.Joint.ToleranceZone) is double largest
                    ? $"{pair.Name}: gaps up to {map.Gauge.Read(largest)}"
                    : $"{pair.Name}: outside the tolerance zone";
                panel.Add(Svg.Text(MapStrip.Margin, bottom + 20, title, size: 14));
                bottom += PanelHeading;
            }

            foreach (MapStrip strip in strips.Where(strip => strip.Holds(pair)))
            {
                panel.Add(Svg.Element("g", [("transform", $"translate(0 {bottom:F1})")], strip.Draw(pair)));
                bottom += strip.Height;
            }

            parts.Add(panel);
        }

        parts.AddRange(Legend(map, bottom));
        foreach (string note in map.VerdictNotes.Concat(Notes(map, strips.Length)))
        {
            parts.Add(Svg.Text(MapStrip.Margin, bottom + 68, note));
            bottom += 22;
        }

        return Svg.Document(Math.Max(620, strips.Max(strip => strip.Width)), bottom + 60, parts);
    }

    private static IEnumerable<string> Notes(GapMap map, int lines)
    {
        string continued = lines > 1 ? ", in lines that continue one another" : "";
        if (map.HasPlaces)
            yield return $"Unrolled to scale{continued}. Marks give aircraft (x, y, z) in mm.";
        if (map.Drilled.Count > 0)
            yield return "A free hole has the colour of its drilling gap. A square is safe to drill; a diamond is not.";
        if (!Enumerable.Range(0, map.Joint.Nodes.Count).All(map.Counts))
            yield return "Gaps outside the tolerance zone are faded, and do not count.";
    }

    private static MapStrip[] Strips(GapMap map)
    {
        int[] nodes = [.. Enumerable.Range(0, map.Joint.Nodes.Count)];
        Box whole = map.Shapes.Grid.BoxOf(nodes);
        double width = whole.Right - whole.Left;
        double cellArea = map.Shapes.Grid.MedianOf(box => (box.Right - box.Left) * (box.High - box.Low));

        // The area, unlike the bounding box, also tells how slender a cone's sector is.
        double slenderness = width * width / (cellArea * nodes.Length);
        int lines = map.HasPlaces && slenderness > Slender ? (int)Math.Ceiling(Math.Sqrt(slenderness) / 2) : 1;
        double fitted = Math.Min(MostWidth * lines / width, MostHeight * lines / (whole.High - whole.Low));
        double scale = Math.Max(fitted, LeastCell / Math.Sqrt(cellArea));
        int LineOf(int node) => (int)((map.Joint.Nodes[node].X - whole.Left) / width * lines);
        return [.. nodes.GroupBy(LineOf).OrderBy(line => line.Key).Select(line => new MapStrip(map, [.. line], scale))];
    }

    private static IEnumerable<XElement> Legend(GapMap map, double top)
    {
        const double Left = MapStrip.Margin;
        XElement Swatch(double x, double width, double? gap) => Svg.Element(
            "rect", [("x", x), ("y", top + 16), ("width", width), ("height", 12.5), ("fill", map.FillOf(gap))]);
        double GapAt(int step) =>
            step < 20 ? map.Tolerance * (step + 0.5) / 20 : double.Lerp(map.Tolerance, map.Top, (step - 19.5) / 20);

        foreach (int step in Enumerable.Range(0, 40))
            yield return Swatch(Left + 9 * step, 9.5, GapAt(step));
        yield return Svg.Path($"M{Left + 180} {top + 12:F1}v20", "#14202b", 2);
        yield return Svg.Text(Left, top + 46, "0");
        yield return Svg.Text(Left + 180, top + 46, $"tolerance {map.Tolerance} mm", "middle");
        yield return Svg.Text(Left + 360, top + 46, $"{map.Top:G3} mm", "end");
        if (map.Pairs.All(pair => !pair.Gaps.Contains(null)))
            yield break;
        yield return Swatch(Left + 390, 18, null);
        yield return Svg.Text(Left + 414, top + 27, "no contact");
    }
}
