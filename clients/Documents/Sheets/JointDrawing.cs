using FixtureMesh.Documents.Shapes;
using FixtureMesh.Documents.Text;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The sheet's drawing to scale: the outlines, every hole, and each fastener with its first step.</summary>
internal sealed class JointDrawing
{
    private const float Mm = Pages.Millimetre, Margin = 7 * Mm, Caption = 11, Overlap = 4 * Mm;
    private const float FastenerRadius = 2.5f * Mm, HoleRadius = 0.8f * Mm;

    private static readonly Style Note = new(7.5f), Mark = new(6.5f);

    private readonly Run _run;
    private readonly Joint _joint;
    private readonly Pages _pages;
    private readonly Lettering _lettering;
    private readonly Dictionary<string, int> _firstStepOf;
    private readonly HashSet<string> _inPlace;
    private readonly IList<InspectionPoint> _points;
    private readonly DrawingPlan _plan;
    private readonly Stroke[] _rim, _partEdges;

    public JointDrawing(Run run, Joint joint, Pages pages)
    {
        (_run, _joint, _pages, _lettering) = (run, joint, pages, pages.Lettering);
        _firstStepOf = run.StepsOn(joint).DistinctBy(step => step.Hole.Id)
            .ToDictionary(step => step.Hole.Id, step => step.Number);
        _inPlace = [.. run.StepsInPlace()];
        _points = run.Findings?.Inspection?.Points ?? [];
        _plan = new DrawingPlan(joint, [.. joint.Holes.Where(hole => _firstStepOf.ContainsKey(hole.Id))]);
        var shapes = new MapShapes(joint);
        _rim = Outline.Of(shapes.Whole, shapes.Spacing, inset: 0);
        _partEdges =
        [
            .. joint.Parts.Where(part => part.Covers.Count > 0)
                .SelectMany(part => Outline.Of(shapes.RegionOf([.. part.Covers]), shapes.Spacing, inset: 0)),
        ];
    }

    /// <summary>Points on the paper for each mm of the joint.</summary>
    private float Scale => (float)(Mm / _plan.Reduction);

    public void Add()
    {
        (int View, Box Area)[] views = [.. _plan.Views()];
        string scale = _plan.Reduction >= 1 ? $"1:{_plan.Reduction}" : $"{1 / _plan.Reduction:0.##}:1";
        _pages.AddHeading($"Drawing, scale {scale} when printed at 100%", 4 * Caption + HeightOf(views[0].Area));
        _pages.AddText(Key(views.Length), Note);
        _pages.Add(1.5f * Caption, DrawScaleBar);
        foreach ((int index, (int view, Box area)) in views.Index())
        {
            string caption = views.Length > 1 ? $"View {index + 1} of {views.Length}" : "";
            _pages.Add(HeightOf(area), canvas => DrawView(canvas, view, area, caption));
        }
    }

    private float HeightOf(Box area) => Caption + 2 * Margin + (float)(area.High - area.Low) * Scale;

    private string Key(int views) => string.Join(' ', new[]
    {
        "A black disc is a fastener, with the number of its step. A ring is a free hole.",
        _inPlace.Count > 0 ? "A black square is a fastener that is in place already." : null,
        _points.Count > 0 ? "A triangle is an inspection point, with its number after a P." : null,
        _run.Spec.Forbidden.Count > 0 ? "A cross is a forbidden hole." : null,
        _partEdges.Length > 0 ? "A dashed line is a part's edge." : null,
        _joint.Nodes[0].Place is null
            ? "The corners give (x, y) in mm."
            : "The surface is laid flat, and the corners give the aircraft's (x, y, z) in mm.",
        views > 1 ? "The views go along each row from the left, and down the rows." : null,
        views > 1 ? "A dotted ring is a fastener of a neighbouring view." : null,
    }.OfType<string>());

    private void DrawScaleBar(SKCanvas canvas)
    {
        double length = Math.Pow(10, Math.Floor(Math.Log10(100 * _plan.Reduction)));
        using SKPaint pen = Pages.Pen(2);
        canvas.DrawLine(0, 8, (float)length * Scale, 8, pen);
        _lettering.Draw(canvas, $"{length:0.###} mm", (float)length * Scale + 4, 10.5f, Note);
    }

    private void DrawView(SKCanvas canvas, int view, Box area, string caption)
    {
        SKPoint At(MapPoint place) => new(
            Margin + (float)(place.X - area.Left) * Scale, Caption + Margin + (float)(area.High - place.Y) * Scale);
        SKPoint corner = At(new MapPoint(area.Right, area.Low));
        var shown = SKRect.Inflate(new SKRect(Margin, Caption + Margin, corner.X, corner.Y), Overlap, Overlap);
        _lettering.Draw(canvas, caption, 0, Caption - 2, Note with { IsBold = true });
        using (new SKAutoCanvasRestore(canvas))
        {
            canvas.ClipRect(shown);
            DrawEdges(canvas, _rim, At, shown, isDashed: false);
            DrawEdges(canvas, _partEdges, At, shown, isDashed: true);
        }

        MarkCorners(canvas, view, At, shown);
        foreach (Hole hole in _joint.Holes.OrderBy(hole => _firstStepOf.ContainsKey(hole.Id)))
        {
            MapPoint place = PlaceOf(_joint.Nodes[hole.Node]);
            if (shown.Contains(At(place)))
                DrawHole(canvas, hole, At(place), isOwn: _plan.ViewOf(place) == view);
        }

        // Points between several pairs of parts may share a node.
        var numbers = _points.Index().GroupBy(point => PlaceOf(point.Item.Site.Node), point => point.Index + 1);
        List<SKRect> taken = [];
        foreach (var atNode in numbers.Where(atNode => _plan.ViewOf(atNode.Key) == view))
            DrawPoint(canvas, At(atNode.Key), $"P{string.Join(',', atNode)}", taken);
    }

    private static MapPoint PlaceOf(Node node) => new(node.X, node.Y);

    private static void DrawEdges(
        SKCanvas canvas, Stroke[] strokes, Func<MapPoint, SKPoint> at, SKRect shown, bool isDashed)
    {
        using SKPaint pen = Pages.Pen(isDashed ? 0.5f : 0.9f);
        using SKPathEffect? dashes = isDashed ? SKPathEffect.CreateDash([3, 3], 0) : null;
        (pen.PathEffect, pen.StrokeCap) = (dashes, SKStrokeCap.Round);
        foreach ((SKPoint from, SKPoint to) in strokes.Select(stroke => (at(stroke.From), at(stroke.To))))
        {
            if (new SKRect(from.X, from.Y, to.X, to.Y).Standardized.IntersectsWithInclusive(shown))
                canvas.DrawLine(from, to, pen);
        }
    }

    /// <summary>The coordinates of the nodes nearest to three corners tell the place, and which way is up.</summary>
    private void MarkCorners(SKCanvas canvas, int view, Func<MapPoint, SKPoint> at, SKRect shown)
    {
        Node[] nodes = [.. _joint.Nodes.Where(node => _plan.ViewOf(PlaceOf(node)) == view)];
        using SKPaint pen = Pages.Pen(0.3f);
        (SKPoint Corner, float Anchor, float Baseline)[] labels =
        [
            (new(shown.Left, shown.Bottom), 0, shown.Bottom + 5),
            (new(Math.Max(shown.Right, shown.Left + 75 * Mm), shown.Bottom), 1, shown.Bottom + 5),
            (new(shown.Left, shown.Top), 0, shown.Top),
        ];
        foreach ((SKPoint corner, float anchor, float baseline) in labels)
        {
            Node node = nodes.MinBy(node => (at(PlaceOf(node)) - corner).Length)!;
            SKPoint end = new(corner.X + (anchor > 0 ? -Overlap : Overlap), corner.Y + (baseline > corner.Y ? -1 : 2));
            canvas.DrawLine(at(PlaceOf(node)), end, pen);
            _lettering.Draw(canvas, Words.Place(node), corner.X, baseline, Mark, anchor);
        }
    }

    private void DrawHole(SKCanvas canvas, Hole hole, SKPoint at, bool isOwn)
    {
        using SKPaint pen = Pages.Pen(0.6f);
        if (!_firstStepOf.TryGetValue(hole.Id, out int step))
        {
            // Fitters count holes, so none is drawn in two views.
            if (isOwn && _inPlace.Contains(hole.Id))
                DrawFastenerInPlace(canvas, at, pen);
            else if (isOwn)
                DrawFreeHole(canvas, at, pen, isForbidden: _run.Spec.Forbidden.Contains(hole.Id));
            return;
        }

        using SKPathEffect? dots = isOwn ? null : SKPathEffect.CreateDash([1, 1.2f], 0);
        (pen.Style, pen.PathEffect) = (isOwn ? SKPaintStyle.Fill : SKPaintStyle.Stroke, dots);
        canvas.DrawCircle(at, FastenerRadius, pen);
        var style = new Style(step switch { < 100 => 8, < 1000 => 6.2f, _ => 4.8f }, IsBold: isOwn, IsWhite: isOwn);
        _lettering.Draw(canvas, $"{step}", at.X, at.Y + 0.36f * style.Size, style, anchor: 0.5f);
    }

    private static void DrawFastenerInPlace(SKCanvas canvas, SKPoint at, SKPaint pen)
    {
        const float Half = 1.1f * Mm;
        pen.Style = SKPaintStyle.Fill;
        canvas.DrawRect(at.X - Half, at.Y - Half, 2 * Half, 2 * Half, pen);
    }

    /// <param name="taken">The room of the labels so far. This one takes a corner that they leave free.</param>
    private void DrawPoint(SKCanvas canvas, SKPoint at, string label, List<SKRect> taken)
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
        _lettering.Draw(canvas, label, taken[^1].Left, taken[^1].Bottom, style);
    }

    private static void DrawFreeHole(SKCanvas canvas, SKPoint at, SKPaint pen, bool isForbidden)
    {
        if (!isForbidden)
        {
            canvas.DrawCircle(at, HoleRadius, pen);
            return;
        }

        canvas.DrawLine(at.X - HoleRadius, at.Y - HoleRadius, at.X + HoleRadius, at.Y + HoleRadius, pen);
        canvas.DrawLine(at.X - HoleRadius, at.Y + HoleRadius, at.X + HoleRadius, at.Y - HoleRadius, pen);
    }
}
