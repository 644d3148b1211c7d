using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The sheet's table of inspection points, each with its predicted range and a box for the reading.</summary>
internal sealed class ReadingList(Run run, Pages pages)
{
    private const float Mm = Pages.Millimetre, Line = 11.5f, BoxHeight = 7.5f * Mm, Padding = 6;
    private const float PlaceLeft = 13 * Mm, RangeLeft = 116 * Mm, BoxLeft = 150 * Mm;

    private static readonly Style Cell = new(9), Heading = new(8, IsBold: true);

    private readonly Lettering _lettering = pages.Lettering;

    public void Add()
    {
        if (run.Assessment.PointTexts is not { Count: > 0 } points)
            return;
        float keptWith = 4 * Line + Math.Min(points.Count, 8) * (2 * Line + Padding);
        double tolerance = run.Spec.Criterion.Tolerance;
        pages.AddHeading($"{Words.Count(points.Count, "inspection point")}: check after the last step", keptWith);
        pages.AddText(
            "Read the gap at each point with a feeler gauge. If the thinnest blade does not go in, write its thickness "
                + $"after a <, as in <0.05. A reading over {tolerance} mm fails the joint.",
            Cell);
        foreach ((int index, PointText point) in points.Index())
        {
            List<string> place = _lettering.Wrap(point.Place, Cell, RangeLeft - PlaceLeft - Padding);
            float height = Math.Max(place.Count * Line, BoxHeight) + Padding;
            if (index == 0 || !pages.HasRoomFor(height))
                AddHeadings(keptWith: height);
            pages.Add(height, canvas => DrawPoint(canvas, $"P{index + 1}", place, point.Predicted, height));
        }
    }

    private void AddHeadings(float keptWith)
    {
        (string Name, float Left)[] columns =
            [("Point", 0), ("Place", PlaceLeft), ("Predicted gap", RangeLeft), ("Reading, mm", BoxLeft)];
        pages.Need(Line + Padding + keptWith);
        pages.Add(Line + Padding, canvas =>
        {
            using SKPaint pen = Pages.Pen(1);
            Array.ForEach(columns, column => _lettering.Draw(canvas, column.Name, column.Left, 12, Heading));
            canvas.DrawLine(0, Line + Padding, Pages.Width, Line + Padding, pen);
        });
    }

    private void DrawPoint(SKCanvas canvas, string name, List<string> place, string range, float height)
    {
        using SKPaint box = Pages.Pen(0.8f), rule = Pages.Pen(0.3f);
        _lettering.Draw(canvas, name, 0, 12, Cell with { IsBold = true });
        foreach ((int index, string line) in place.Index())
            _lettering.Draw(canvas, line, PlaceLeft, 12 + index * Line, Cell);
        _lettering.Draw(canvas, range, RangeLeft, 12, Cell);
        canvas.DrawRect(BoxLeft, Padding / 2, Pages.Width - BoxLeft - 1, BoxHeight, box);
        canvas.DrawLine(0, height, Pages.Width, height, rule);
    }
}
