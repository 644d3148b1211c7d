using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;

namespace FixtureMesh.Documents.Shapes;

/// <summary>A joint's shapes as a message, so that the page draws those of the plots and works out none.</summary>
internal static class JointDrawings
{
    /// <summary>The outlines' insets together take this share of a cell, so parts that end together all show.</summary>
    private const double InsetShare = 0.4;

    public static V1.JointDrawing Of(Joint joint)
    {
        var shapes = new MapShapes(joint);
        var drawing = new V1.JointDrawing { Spacing = shapes.Spacing, Cells = CellsOf(shapes, shapes.Whole) };
        drawing.Pairs.AddRange(new JointStack(joint).Interfaces.Select(face => new PairDrawing
        {
            Name = joint.NameOf(face),
            Nodes = { face.Nodes },
            Cells = face.Nodes.Length < joint.Nodes.Count ? CellsOf(shapes, shapes.RegionOf(face.Nodes)) : null,
        }));
        drawing.Outlines.AddRange(OutlinesOf(joint, shapes));
        if (joint.Nodes[0].Place is not null)
        {
            IEnumerable<Side> triangles = shapes.Whole.Mesh.Triangles.Concat(Seam.Of(joint, shapes.Whole));
            drawing.Triangles.AddRange(triangles.SelectMany(side => new[] { side.From, side.To, side.Apex }));
        }

        return drawing;
    }

    private static IEnumerable<PartOutline> OutlinesOf(Joint joint, MapShapes shapes)
    {
        (int Index, Part Item)[] parts = [.. joint.Parts.Index().Where(part => part.Item.Covers.Count > 0)];
        foreach ((int rank, (int index, Part part)) in parts.Index())
        {
            double inset = InsetShare * shapes.Spacing * rank / parts.Length;
            Stroke[] strokes = Outline.Of(shapes.RegionOf([.. part.Covers]), shapes.Spacing, inset);
            IEnumerable<MapPoint> ends = strokes.SelectMany(stroke => new[] { stroke.From, stroke.To });
            yield return new PartOutline { Part = index, Strokes = { Coordinates(ends, shapes.Spacing) } };
        }
    }

    private static Cells CellsOf(MapShapes shapes, Region region)
    {
        var cells = new Cells();
        Tiling tiling = shapes.TilingOf(region);
        foreach (int node in region.Nodes)
        {
            List<MapPoint> corners = TrueCorners(tiling.Cells[node].Corners, shapes.Spacing);
            cells.Sizes.Add(corners.Count);
            cells.Corners.AddRange(Coordinates(corners, shapes.Spacing));
        }

        return cells;
    }

    /// <summary>A cell of a grid is built with twelve corners, of which four turn.</summary>
    private static List<MapPoint> TrueCorners(MapPoint[] corners, double spacing)
    {
        List<MapPoint> kept = [.. corners];
        for (int at = kept.Count - 1; at >= 0 && kept.Count > 3; at--)
        {
            (MapPoint before, MapPoint after) = (kept[(at + kept.Count - 1) % kept.Count], kept[(at + 1) % kept.Count]);
            if (Math.Abs(MapPoint.Turn(before, kept[at], after)) < 1e-6 * spacing * spacing)
                kept.RemoveAt(at);
        }

        return kept;
    }

    /// <summary>They are rounded to a thousandth of the spacing, which halves their JSON.</summary>
    private static IEnumerable<double> Coordinates(IEnumerable<MapPoint> points, double spacing)
    {
        int digits = Math.Clamp(3 - (int)Math.Floor(Math.Log10(spacing)), 0, 15);
        return points.SelectMany(point => new[] { Math.Round(point.X, digits), Math.Round(point.Y, digits) });
    }
}
