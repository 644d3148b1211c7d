using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using FixtureMesh.Wire;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>One step in the sheet's table.</summary>
/// <param name="Force">That of the fastener or of the drill.</param>
/// <param name="Note">Stands under the action, unless it is empty.</param>
internal sealed record StepRow(int Number, Hole Hole, string Action, double? Force, string Note)
{
    /// <summary>Empty if the hole has no diameter.</summary>
    public static string SizeOf(Hole hole) => hole.Diameter > 0 ? $"Ø {hole.Diameter:0.###} mm" : "";
}

/// <summary>A table of steps, each with a box to tick. Its headings are repeated on every page.</summary>
internal sealed class StepList(Joint joint, Pages pages)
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

    /// <summary>The steps of a layout, under a heading.</summary>
    public void Add(Run run)
    {
        StepRow RowOf((int Number, Hole Hole, bool IsRepeat) step)
        {
            string first = run.Spec.Required.Contains(step.Hole.Id) ? "fasten (required)" : "fasten";
            string note = string.Join(", ", new[] { step.Hole.PartNumber, StepRow.SizeOf(step.Hole) }.Except([""]));
            return new StepRow(
                step.Number, step.Hole, step.IsRepeat ? "tighten again" : first, joint.ForceOf(step.Hole), note);
        }

        StepRow[] steps = [.. run.StepsOn(joint).Select(RowOf)];
        string[] inPlace = [.. run.StepsInPlace().Distinct()];
        string heading = Words.Count(steps.Length, "step") + (steps.Length > 1 ? $": {OrderOf(run)}" : "");
        pages.AddHeading(steps.Length > 0 ? heading : "No steps", 4 * Line);
        if (inPlace.Length > 0)
            pages.AddText($"Leave these fasteners in place: {string.Join(", ", inPlace)}.", Cell);
        string none = inPlace.Length > 0 ? "The layout adds no fastener." : "The layout has no fasteners.";
        if (steps.Length == 0)
            pages.AddText(run.Measures is null ? "The run has no layout." : none, Cell);
        Add(steps);
    }

    /// <param name="continued">The heading that the table gets on each further page, if it needs one.</param>
    public void Add(StepRow[] steps, string? continued = null)
    {
        foreach (StepRow step in steps)
        {
            List<string> name = _lettering.Wrap(step.Hole.Id, Cell, WidthOf(1, 2));
            List<string> note = step.Note.Length > 0 ? _lettering.Wrap(step.Note, Cell, WidthOf(2, 6)) : [];
            float height = Math.Max(name.Count, 1 + note.Count) * Line + Padding;
            bool needsNewPage = step != steps[0] && !pages.HasRoomFor(height);
            if (needsNewPage && continued is not null)
                pages.AddHeading(continued, keptWith: Line + Padding + height);
            if (step == steps[0] || needsNewPage)
                AddHeadings(keptWith: height);
            pages.Add(height, canvas =>
            {
                DrawStep(canvas, CellsOf(step), height);
                DrawLines(canvas, name, column: 1, firstLine: 0);
                DrawLines(canvas, note, column: 2, firstLine: 1);
            });
        }
    }

    /// <summary>
    /// Under a limit on strain or pressure, only the order that was checked is known to keep it on the way.
    /// </summary>
    private static string OrderOf(Run run)
    {
        Domain.Criterion criterion = run.Spec.Criterion.ToUncheckedCriterion();
        PartLoading? loading = run.Findings?.Loading;
        if (run.Sequence.Count > 0)
            return "keep this order";
        if (criterion.Limits is { Strain: null, HasOneOnPressure: false })
            return "in any order";
        bool keepsItOneByOne = !criterion.Limits.HasOneOnPressure
            && loading?.WorstStep is not null && !StrainText.IsOverOnTheWay(loading, criterion);
        return keepsItOneByOne ? "keep this order" : "put all the fasteners in, then raise their forces together";
    }

    private static float WidthOf(int from, int to) => (Columns[to].Edge - Columns[from].Edge - 2) * Pages.Millimetre;

    private string[] CellsOf(StepRow step)
    {
        Vector place = joint.PlaceOf(step.Hole);
        return
        [
            $"{step.Number}", "", step.Action,
            .. new[] { place.X, place.Y, place.Z }.Select(length => $"{Words.Tenths(length):F1}"),
            $"{step.Force:0.#}",
        ];
    }

    private void DrawLines(SKCanvas canvas, List<string> lines, int column, int firstLine)
    {
        foreach ((int index, string line) in lines.Index())
            _lettering.Draw(
                canvas, line, Columns[column].Edge * Pages.Millimetre, 12 + (firstLine + index) * Line, Cell);
    }

    private void AddHeadings(float keptWith)
    {
        pages.Need(Line + Padding + keptWith);
        pages.Add(Line + Padding, canvas =>
            DrawRow(canvas, [.. Columns.Select(column => column.Name)], Heading, Line + Padding, rule: 1));
    }

    private void DrawStep(SKCanvas canvas, string[] cells, float height)
    {
        using SKPaint pen = Pages.Pen(0.8f);
        DrawRow(canvas, cells, Cell, height, rule: 0.3f);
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
