using FixtureMesh.Documents.Shims;
using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>One shim laid flat, with its holes, and with its thickness at as many nodes as there is room for.</summary>
internal sealed class PieceDrawing(ShimPiece piece, ShimSet shims, Pages pages)
{
    private const float Mm = Pages.Millimetre, Margin = 4 * Mm, MostHeight = 90 * Mm;
    private static readonly Style Body = new(9), Figure = new(6);
    private readonly double _left = piece.Outline.Min(edge => edge.X.Min());
    private readonly double _top = piece.Outline.Max(edge => edge.Y.Max());

    private double Width => piece.Outline.Max(edge => edge.X.Max()) - _left;

    private double Height => _top - piece.Outline.Min(edge => edge.Y.Min());

    /// <summary>The scale is 1 to this.</summary>
    private double Reduction =>
        Math.Ceiling(Math.Max(Width * Mm / (Pages.Width - 2 * Margin), Height * Mm / MostHeight));

    public static SKPaint Grey() => new() { Color = new SKColor(205, 205, 205), IsAntialias = true };

    public void Add()
    {
        float height = (float)(Height * Mm / Reduction) + 2 * Margin;
        string holes = piece.Holes.Count > 0 ? $" Holes: {string.Join(", ", shims.HolesOf(piece))}." : "";
        pages.Need(height + 5 * Body.Size);
        pages.Add(Body.Size, _ => { });
        pages.AddText(
            $"{ShimText.Thicknesses(piece)} thick, {piece.Area:N0} mm², within {Width:0.#} × {Height:0.#} mm. It is "
            + $"thickest at {Words.Place(shims.ThickestNodeOf(piece))}.{holes} Its own drawing is at 1:{Reduction}, "
            + "with the thicknesses in mm.",
            Body,
            label: $"{piece.Name}, {ShimText.KindOf(piece)}");
        pages.Add(height, Draw);
    }

    private SKPoint[] OnPaper(FlatPath path)
    {
        double scale = Mm / Reduction;
        SKPoint At(double x, double y) =>
            new(Margin + (float)((x - _left) * scale), Margin + (float)((_top - y) * scale));
        return [.. path.X.Zip(path.Y, At)];
    }

    private void Draw(SKCanvas canvas)
    {
        using SKPaint grey = Grey(), pen = Pages.Pen(0.8f);
        using var edges = new SKPathBuilder { FillType = SKPathFillType.EvenOdd };
        foreach (FlatPath edge in piece.Outline)
            edges.AddPoly(OnPaper(edge));
        using SKPath outline = edges.Detach();
        canvas.DrawPath(outline, grey);
        canvas.DrawPath(outline, pen);
        List<SKRect> taken = [];
        foreach (SKPoint hole in OnPaper(piece.FlatHoles))
        {
            HoleMarks.FreeHole(canvas, hole, isForbidden: false);
            taken.Add(SKRect.Inflate(SKRect.Create(hole, SKSize.Empty), 0.8f * Mm, 0.8f * Mm));
        }

        DrawThicknesses(canvas, taken);
    }

    /// <summary>
    /// The thickest come first, so that the peak is never left out. A figure stands just above its node.
    /// </summary>
    private void DrawThicknesses(SKCanvas canvas, List<SKRect> taken)
    {
        const float HalfWidth = 9, Rise = 3;
        var nodes = OnPaper(piece.FlatNodes).Zip(piece.Thicknesses).OrderByDescending(node => node.Second);
        foreach ((int rank, (SKPoint at, double thickness)) in nodes.Index())
        {
            var room = new SKRect(at.X - HalfWidth, at.Y - Rise - Figure.Size, at.X + HalfWidth, at.Y - Rise + 0.5f);
            if (rank > 0 && taken.Any(room.IntersectsWith))
                continue;
            taken.Add(room);
            pages.Lettering.Draw(canvas, $"{thickness:F2}", at.X, at.Y - Rise, Figure, anchor: 0.5f);
            HoleMarks.FutureHole(canvas, at);
        }
    }
}
