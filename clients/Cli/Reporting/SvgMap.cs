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

        foreach (FieldMap field in map.Fields)
            parts.Add(Panel(field, strips, ref bottom));
        return Svg.Document(Math.Max(620, strips.Max(strip => strip.Width)), bottom + 60, parts);
    }

    /// <param name="bottom">The top of the last legend, which this moves to that of its own.</param>
    private static XElement Panel(FieldMap field, MapStrip[] strips, ref double bottom)
    {
        XElement panel = Svg.Element("g", [("class", "field")]);
        panel.Add(Svg.Text(MapStrip.Margin, bottom + 80, field.Title, size: 14));
        bottom += 60 + PanelHeading;
        foreach (MapStrip strip in strips.Where(strip => strip.Holds(field)))
        {
            panel.Add(Svg.Element("g", [("transform", $"translate(0 {bottom:F1})")], strip.Draw(field)));
            bottom += strip.Height;
        }

        string? limit = field.Limit > 0 ? $"limit {field.Limit}" : null;
        panel.Add(Scale(field.Ramps, bottom, limit, field.Read(field.Ramps.Top)));
        return panel;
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
        XElement[] scale = [.. Scale(map.Ramps, top, $"tolerance {map.Tolerance} mm", $"{map.Top:G3} mm")];
        XElement[] apart =
            [Swatch(390, 18, top, map.FillOf(null)), Svg.Text(MapStrip.Margin + 414, top + 27, "no contact")];
        return map.Pairs.Any(pair => pair.Gaps.Contains(null)) ? [.. scale, .. apart] : scale;
    }

    /// <param name="limit">The words at the limit. With none, the scale has only its blues.</param>
    private static IEnumerable<XElement> Scale(Ramps ramps, double top, string? limit, string end)
    {
        const double Left = MapStrip.Margin;
        int steps = limit is null ? 20 : 40;
        double ValueAt(int step) =>
            step < 20 ? ramps.Limit * (step + 0.5) / 20 : double.Lerp(ramps.Limit, ramps.Top, (step - 19.5) / 20);
        foreach (int step in Enumerable.Range(0, steps))
            yield return Swatch(9 * step, 9.5, top, ramps.FillOf(ValueAt(step)));
        yield return Svg.Text(Left, top + 46, "0");
        if (limit is not null)
        {
            yield return Svg.Path($"M{Left + 180} {top + 12:F1}v20", "#14202b", 2);
            yield return Svg.Text(Left + 180, top + 46, limit, "middle");
        }

        yield return Svg.Text(Left + 9 * steps, top + 46, end, "end");
    }

    private static XElement Swatch(double x, double width, double top, string fill) => Svg.Element(
        "rect", [("x", MapStrip.Margin + x), ("y", top + 16), ("width", width), ("height", 12.5), ("fill", fill)]);
}
