using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>The sheet's table of steps, each with a box to tick. Its headings are repeated on every page.</summary>
internal sealed class StepList(Run run, Joint joint, Pages pages)
{
    private const float Line = 11.5f, Padding = 6, Box = 10;

    private static readonly Style Cell = new(9), Heading = new(8, IsBold: true);

    /// <summary>In mm: where each column starts, or for a number where it ends.</summary>
    private static readonly (string Name, float Edge, bool IsNumber)[] Columns =
    [
        ("Step", 9, true), ("Hole", 13, false), ("Action", 52, false), ("x, mm", 106, true), ("y, mm", 126, true),
        ("z, mm", 146, true), ("Force, N", 167, true), ("Done", 180, true),
    ];

    private readonly Lettering _lettering = pages.Lettering;

    public void Add()
    {
        (int Number, Hole Hole, bool IsRepeat)[] steps = [.. run.StepsOn(joint)];
        string[] inPlace = [.. run.StepsInPlace().Distinct()];
        string order = run.Sequence.Count > 0 ? "keep this order" : "in any order";
        string heading = Words.Count(steps.Length, "step") + (steps.Length > 1 ? $": {order}" : "");
        pages.AddHeading(steps.Length > 0 ? heading : "No steps", 4 * Line);
        if (inPlace.Length > 0)
            pages.AddText($"Leave these fasteners in place: {string.Join(", ", inPlace)}.", Cell);
        if (steps.Length == 0)
        {
            string none = inPlace.Length > 0 ? "The layout adds no fastener." : "The layout has no fasteners.";
            pages.AddText(run.Measures is null ? "The run has no layout." : none, Cell);
            return;
        }

        float nameWidth = (Columns[2].Edge - Columns[1].Edge - 2) * Pages.Millimetre;
        foreach ((int number, Hole hole, bool isRepeat) in steps)
        {
            List<string> name = _lettering.Wrap(hole.Id, Cell, nameWidth);
            float height = name.Count * Line + Padding;
            if (number == 1 || !pages.HasRoomFor(height))
                AddHeadings(keptWith: height);
            string[] cells = CellsOf(number, hole, isRepeat);
            pages.Add(height, canvas => DrawStep(canvas, cells, name, height));
        }
    }

    private string[] CellsOf(int step, Hole hole, bool isRepeat)
    {
        Vector place = joint.Nodes[hole.Node].PlaceOrOwn();
        string first = run.Spec.Required.Contains(hole.Id) ? "fasten (required)" : "fasten";
        return
        [
            $"{step}", "", isRepeat ? "tighten again" : first,
            .. new[] { place.X, place.Y, place.Z }.Select(length => $"{Words.Tenths(length):F1}"),
            $"{joint.ForceOf(hole):0.#}",
        ];
    }

    private void AddHeadings(float keptWith)
    {
        pages.Need(Line + Padding + keptWith);
        pages.Add(Line + Padding, canvas =>
            DrawRow(canvas, [.. Columns.Select(column => column.Name)], Heading, Line + Padding, rule: 1));
    }

    private void DrawStep(SKCanvas canvas, string[] cells, List<string> name, float height)
    {
        using SKPaint pen = Pages.Pen(0.8f);
        DrawRow(canvas, cells, Cell, height, rule: 0.3f);
        foreach ((int index, string line) in name.Index())
            _lettering.Draw(canvas, line, Columns[1].Edge * Pages.Millimetre, 12 + index * Line, Cell);
        canvas.DrawRect(Pages.Width - Box - 5, (Line + Padding - Box) / 2, Box, Box, pen);
    }

    private void DrawRow(SKCanvas canvas, string[] cells, Style style, float height, float rule)
    {
        using SKPaint pen = Pages.Pen(rule);
        foreach (((_, float edge, bool isNumber), string text) in Columns.Zip(cells))
            _lettering.Draw(canvas, text, edge * Pages.Millimetre, 12, style, anchor: isNumber ? 1 : 0);
        canvas.DrawLine(0, height, Pages.Width, height, pen);
    }
}
