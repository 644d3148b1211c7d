using FixtureMesh.Documents.Shapes;
using FixtureMesh.Documents.Shims;
using FixtureMesh.Documents.Text;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The sheet's shims: where each piece lies in the joint, and its outline with its thicknesses.</summary>
internal sealed class ShimPages(ShimSet shims, Pages pages)
{
    /// <summary>The shims of more aircraft than this are only listed.</summary>
    private const int MostDrawn = 10;

    private static readonly Style Body = new(9), Name = new(8, IsBold: true);
    private readonly Joint _joint = shims.Joint;
    private readonly MapShapes _shapes = new(shims.Joint);

    public void Add()
    {
        AircraftShims[] shimmed = [.. shims.Aircraft.Where(own => own.Pieces.Count > 0)];
        if (shimmed.Length == 0)
            return;
        pages.AddHeading(shims.Title, keptWith: 48);
        pages.AddText(Instruction(), Body);
        foreach (AircraftShims own in shims.Aircraft)
            pages.AddText($"On {Words.Aircraft(_joint.Samples[own.Sample])}: {ShimText.Total(own)}.", Body);
        if (shimmed.Length > MostDrawn)
        {
            pages.AddText("These are too many to draw here. The run's shim table and outlines have them all.", Body);
            return;
        }

        var drawing = new JointDrawing(_joint, pages, numbered: []);
        foreach (AircraftShims own in shimmed)
        {
            foreach (IGrouping<int, ShimPiece> pieces in own.Pieces.GroupBy(piece => piece.InterfaceIndex))
                AddInterface(drawing, own.Sample, shims.Interfaces[pieces.Key], [.. pieces]);
        }
    }

    private string Instruction()
    {
        string origin = shims.CheckForce > 0
            ? $"They fill the gaps that stay too wide while each fastener pulls with {shims.CheckForce:G6} N. "
            : "";
        return $"{origin}Put an aircraft's own shims in before the first step. The verdict holds only with them.";
    }

    private void AddInterface(JointDrawing drawing, int sample, Interface face, ShimPiece[] pieces)
    {
        Tiling tiling = _shapes.TilingOf(_shapes.RegionOf(face.Nodes));
        drawing.AddHeading("Where the shims lie");
        pages.AddText($"On {Words.Aircraft(_joint.Samples[sample])}, between {_joint.NameOf(face)}.", Body);
        drawing.AddKey(["A grey area is a shim. A ring is a hole."], ofViews: "Views with no shim are left out.");
        drawing.AddViewsOf(
            pieces.SelectMany(piece => piece.Nodes).Select(node => _joint.Nodes[node]),
            (canvas, view) => DrawPlaces(canvas, view, pieces, tiling));
        foreach (ShimPiece piece in pieces)
            new PieceDrawing(piece, shims, pages).Add();
    }

    private void DrawPlaces(SKCanvas canvas, JointView view, ShimPiece[] pieces, Tiling tiling)
    {
        int[] NodesInView(ShimPiece piece) =>
            [.. piece.Nodes.Where(node => view.PlaceOf(_joint.Nodes[node]) is not null)];
        using SKPaint grey = PieceDrawing.Grey();
        using var cells = new SKPathBuilder();
        foreach (int node in pieces.SelectMany(NodesInView))
            cells.AddPoly([.. tiling.Cells[node].Corners.Select(view.At)]);
        using SKPath area = cells.Detach();
        canvas.DrawPath(area, grey);
        foreach ((_, SKPoint at, _) in view.Holes.Where(hole => hole.IsOwn))
            HoleMarks.FreeHole(canvas, at, isForbidden: false);
        foreach (ShimPiece piece in pieces)
        {
            SKPoint[] places = [.. NodesInView(piece).Select(node => view.PlaceOf(_joint.Nodes[node])!.Value)];
            if (places.Length == 0)
                continue;
            SKPoint middle = new(places.Average(place => place.X), places.Average(place => place.Y));
            SKPoint at = places.MinBy(place => (place - middle).Length);
            pages.Lettering.Draw(canvas, piece.Name, at.X, at.Y - 3, Name, anchor: 0.5f);
        }
    }
}
