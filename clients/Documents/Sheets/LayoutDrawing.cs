using FixtureMesh.V1;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The drawing of a layout: each fastener with its first step, and the inspection points.</summary>
internal sealed class LayoutDrawing(Run run, Joint joint, Pages pages)
{
    private readonly HoleMarks _marks = new(pages.Lettering);
    private readonly HashSet<string> _inPlace = [.. run.StepsInPlace()];
    private readonly IList<InspectionPoint> _points = run.Findings?.Inspection?.Points ?? [];

    private readonly Dictionary<string, int> _firstStepOf =
        run.StepsOn(joint).DistinctBy(step => step.Hole.Id).ToDictionary(step => step.Hole.Id, step => step.Number);

    public void Add()
    {
        var drawing = new JointDrawing(joint, pages, [.. joint.Holes.Where(IsNumbered)]);
        string?[] key =
        [
            "A black disc is a fastener, with the number of its step. A ring is a free hole.",
            _inPlace.Count > 0 ? "A black square is a fastener that is in place already." : null,
            _points.Count > 0 ? "A triangle is an inspection point, with its number after a P." : null,
            run.Spec.Forbidden.Count > 0 ? "A cross is a forbidden hole." : null,
        ];
        drawing.AddHeading("Drawing");
        drawing.AddKey(key, ofViews: "A dotted ring is a fastener of a neighbouring view.");
        drawing.AddViews(_ => true, DrawMarks);
    }

    private bool IsNumbered(Hole hole) => _firstStepOf.ContainsKey(hole.Id);

    private void DrawMarks(SKCanvas canvas, JointView view)
    {
        foreach ((Hole hole, SKPoint at, bool isOwn) in view.Holes.OrderBy(shown => IsNumbered(shown.Hole)))
        {
            // Fitters count holes, so no free one is drawn in two views.
            if (_firstStepOf.TryGetValue(hole.Id, out int step))
                _marks.Fastener(canvas, at, step, isOwn);
            else if (isOwn && _inPlace.Contains(hole.Id))
                HoleMarks.FastenerInPlace(canvas, at);
            else if (isOwn)
                HoleMarks.FreeHole(canvas, at, isForbidden: run.Spec.Forbidden.Contains(hole.Id));
        }

        // Points between several pairs of parts may share a node.
        List<SKRect> taken = [];
        foreach (var atNode in _points.Index()
            .GroupBy(point => view.PlaceOf(point.Item.Site.Node), point => point.Index + 1))
        {
            if (atNode.Key is SKPoint at)
                _marks.InspectionPoint(canvas, at, $"P{string.Join(',', atNode)}", taken);
        }
    }
}
