using FixtureMesh.Documents.Shapes;
using FixtureMesh.Documents.Text;
using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Fitting.Tiles;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>What one view of a drawing shows.</summary>
/// <param name="Holes">With those of the neighbouring views that reach into it.</param>
/// <param name="PlaceOf">Null for a node of another view.</param>
/// <param name="At">Puts any place of the map on the paper.</param>
internal sealed record JointView(
    IEnumerable<(Hole Hole, SKPoint At, bool IsOwn)> Holes, Func<Node, SKPoint?> PlaceOf, Func<MapPoint, SKPoint> At);

/// <summary>A joint's outlines to scale, in as many views as it needs. Its user marks the holes.</summary>
internal sealed class JointDrawing
{
    private const float Mm = Pages.Millimetre, Margin = 7 * Mm, Caption = 11, Overlap = 4 * Mm;

    private static readonly Style Note = new(7.5f), Mark = new(6.5f);

    private readonly Joint _joint;
    private readonly Pages _pages;
    private readonly Lettering _lettering;
    private readonly DrawingPlan _plan;
    private readonly (int View, Box Area)[] _views;
    private readonly Stroke[] _rim, _partEdges;

    /// <param name="numbered">The holes that may get a number, for which the scale must leave room.</param>
    public JointDrawing(Joint joint, Pages pages, IReadOnlyCollection<Hole> numbered)
    {
        (_joint, _pages, _lettering) = (joint, pages, pages.Lettering);
        _plan = new DrawingPlan(joint, numbered);
        _views = [.. _plan.Views()];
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

    public void AddHeading(string title)
    {
        string scale = _plan.Reduction >= 1 ? $"1:{_plan.Reduction}" : $"{1 / _plan.Reduction:0.##}:1";
        _pages.AddHeading($"{title}, scale {scale} when printed at 100%", 4 * Caption + HeightOf(_views[0].Area));
    }

    /// <param name="ofMarks">What the marks at the holes mean.</param>
    /// <param name="ofViews">What more is to be said if there are several views.</param>
    public void AddKey(IEnumerable<string?> ofMarks, string ofViews)
    {
        string?[] sentences =
        [
            .. ofMarks,
            _partEdges.Length > 0 ? "A dashed line is a part's edge." : null,
            _joint.Nodes[0].Place is null
                ? "The corners give (x, y) in mm."
                : "The surface is laid flat, and the corners give the aircraft's (x, y, z) in mm.",
            _views.Length > 1 ? $"The views go along each row from the left, and down the rows. {ofViews}" : null,
        ];
        _pages.AddText(string.Join(' ', sentences.OfType<string>()), Note);
        _pages.Add(1.5f * Caption, DrawScaleBar);
    }

    /// <param name="matters">Unless all holes matter, a view in which none does is left out.</param>
    public void AddViews(Func<Hole, bool> matters, Action<SKCanvas, JointView> drawMarks) => AddViewsOf(
        _joint.Holes.All(matters) ? _joint.Nodes : _joint.Holes.Where(matters).Select(hole => _joint.Nodes[hole.Node]),
        drawMarks);

    /// <summary>Adds the views that hold any of these nodes.</summary>
    public void AddViewsOf(IEnumerable<Node> nodes, Action<SKCanvas, JointView> drawMarks)
    {
        HashSet<int> shown = [.. nodes.Select(node => _plan.ViewOf(PlaceOf(node)))];
        foreach ((int index, (int view, Box area)) in _views.Index())
        {
            string caption = _views.Length > 1 ? $"View {index + 1} of {_views.Length}" : "";
            if (shown.Contains(view))
                _pages.Add(HeightOf(area), canvas => drawMarks(canvas, DrawView(canvas, view, area, caption)));
        }
    }

    private float HeightOf(Box area) => Caption + 2 * Margin + (float)(area.High - area.Low) * Scale;

    private void DrawScaleBar(SKCanvas canvas)
    {
        double length = Math.Pow(10, Math.Floor(Math.Log10(100 * _plan.Reduction)));
        using SKPaint pen = Pages.Pen(2);
        canvas.DrawLine(0, 8, (float)length * Scale, 8, pen);
        _lettering.Draw(canvas, $"{length:0.###} mm", (float)length * Scale + 4, 10.5f, Note);
    }

    private JointView DrawView(SKCanvas canvas, int view, Box area, string caption)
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
        var holes =
            from hole in _joint.Holes
            let place = PlaceOf(_joint.Nodes[hole.Node])
            where shown.Contains(At(place))
            select (hole, At(place), _plan.ViewOf(place) == view);
        return new JointView(holes, node => _plan.ViewOf(PlaceOf(node)) == view ? At(PlaceOf(node)) : null, At);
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
}
