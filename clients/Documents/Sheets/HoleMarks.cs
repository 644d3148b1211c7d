using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The marks that a drawing has at its holes.</summary>
internal sealed class HoleMarks(Lettering lettering)
{
    private const float Mm = Pages.Millimetre, NumberedRadius = 2.5f * Mm, HoleRadius = 0.8f * Mm;

    public static void FastenerInPlace(SKCanvas canvas, SKPoint at) => Square(canvas, at, 1.1f * Mm, SKPaintStyle.Fill);

    public static void Removal(SKCanvas canvas, SKPoint at) => Square(canvas, at, 2.9f * Mm, SKPaintStyle.Stroke);

    /// <summary>The ends of a cross, which leave the step's number clear.</summary>
    public static void NotSafe(SKCanvas canvas, SKPoint at)
    {
        const float Inner = 1.8f * Mm, Outer = 3.8f * Mm;
        using SKPaint pen = Pages.Pen(1.4f);
        foreach ((int x, int y) in new[] { (1, 1), (1, -1), (-1, 1), (-1, -1) })
            canvas.DrawLine(at.X + x * Inner, at.Y + y * Inner, at.X + x * Outer, at.Y + y * Outer, pen);
    }

    public static void FutureHole(SKCanvas canvas, SKPoint at)
    {
        using SKPaint pen = Pages.Pen(0);
        pen.Style = SKPaintStyle.Fill;
        canvas.DrawCircle(at, 0.25f * Mm, pen);
    }

    public static void FreeHole(SKCanvas canvas, SKPoint at, bool isForbidden)
    {
        using SKPaint pen = Pages.Pen(0.6f);
        if (!isForbidden)
        {
            canvas.DrawCircle(at, HoleRadius, pen);
            return;
        }

        canvas.DrawLine(at.X - HoleRadius, at.Y - HoleRadius, at.X + HoleRadius, at.Y + HoleRadius, pen);
        canvas.DrawLine(at.X - HoleRadius, at.Y + HoleRadius, at.X + HoleRadius, at.Y - HoleRadius, pen);
    }

    /// <param name="isOwn">Whether it belongs to this view, and not to a neighbouring one.</param>
    public void Fastener(SKCanvas canvas, SKPoint at, int step, bool isOwn)
    {
        using SKPaint pen = Pages.Pen(0.6f);
        using SKPathEffect? dots = isOwn ? null : SKPathEffect.CreateDash([1, 1.2f], 0);
        (pen.Style, pen.PathEffect) = (isOwn ? SKPaintStyle.Fill : SKPaintStyle.Stroke, dots);
        canvas.DrawCircle(at, NumberedRadius, pen);
        Number(canvas, at, step, isOnBlack: isOwn);
    }

    /// <summary>
    /// A step of a drill plan. A removal's square is drawn by itself, since a drilling may follow in it.
    /// </summary>
    public void Step(SKCanvas canvas, SKPoint at, int step, PlanAction action)
    {
        using SKPaint pen = Pages.Pen(0.8f);
        pen.Style = action == PlanAction.Fasten ? SKPaintStyle.Fill : SKPaintStyle.Stroke;
        if (action != PlanAction.Remove)
            canvas.DrawCircle(at, NumberedRadius, pen);
        Number(canvas, at, step, isOnBlack: action == PlanAction.Fasten);
    }

    /// <param name="taken">The room of the labels so far. This one takes a corner that they leave free.</param>
    public void InspectionPoint(SKCanvas canvas, SKPoint at, string label, List<SKRect> taken)
    {
        const float Size = 1.9f * Mm;
        using SKPaint pen = Pages.Pen(1);
        SKPoint top = new(at.X, at.Y - Size);
        SKPoint left = new(at.X - 0.87f * Size, at.Y + Size / 2), right = new(at.X + 0.87f * Size, at.Y + Size / 2);
        canvas.DrawPoints(SKPointMode.Polygon, [top, left, right, top], pen);
        var style = new Style(7.5f, IsBold: true);
        float width = 0.62f * style.Size * label.Length;
        SKRect[] corners =
        [
            .. from y in new[] { at.Y - 0.3f * Size - style.Size, at.Y + 0.7f * Size }
            from x in new[] { at.X + 0.7f * Size, at.X - 0.7f * Size - width }
            select SKRect.Create(x, y, width, style.Size),
        ];
        taken.Add(corners.FirstOrDefault(corner => !taken.Any(corner.IntersectsWith), corners[0]));
        lettering.Draw(canvas, label, taken[^1].Left, taken[^1].Bottom, style);
    }

    private static void Square(SKCanvas canvas, SKPoint at, float half, SKPaintStyle style)
    {
        using SKPaint pen = Pages.Pen(0.8f);
        pen.Style = style;
        canvas.DrawRect(at.X - half, at.Y - half, 2 * half, 2 * half, pen);
    }

    private void Number(SKCanvas canvas, SKPoint at, int step, bool isOnBlack)
    {
        float size = step switch { < 100 => 8, < 1000 => 6.2f, _ => 4.8f };
        var style = new Style(size, IsBold: isOnBlack, IsWhite: isOnBlack);
        lettering.Draw(canvas, $"{step}", at.X, at.Y + 0.36f * size, style, anchor: 0.5f);
    }
}
