using FixtureMesh.Documents.Text;
using FixtureMesh.V1;
using FixtureMesh.Wording;
using SkiaSharp;

namespace FixtureMesh.Documents.Sheets;

/// <summary>
/// A drill plan on the sheet: for each stage, a drawing and a table of what to remove, fasten and drill.
/// </summary>
internal sealed class PlanStages(Run run, Joint joint, Pages pages)
{
    private static readonly Style Body = new(9);

    private readonly HoleMarks _marks = new(pages.Lettering);
    private readonly Dictionary<string, Hole> _holes = joint.Holes.ToDictionary(hole => hole.Id);

    public void Add()
    {
        if (run.DrillPlan is not { Steps.Count: > 0 } plan)
        {
            pages.AddHeading("No steps", keptWith: 0);
            return;
        }

        var drawing = new JointDrawing(joint, pages, [.. joint.Holes]);
        AddOverview(plan, drawing);
        (HashSet<string> existing, HashSet<string> inPlace) = ([.. plan.Pilots], []);
        foreach (var steps in plan.Steps.Index().GroupBy(step => step.Item.Stage, step => (step.Index + 1, step.Item)))
        {
            var stage = new Stage(steps.ToLookup(step => step.Item.Hole), [.. existing], [.. inPlace]);
            string heading = $"Stage {steps.Key} of {plan.Stages}";
            drawing.AddHeading(heading);
            drawing.AddViews(hole => stage.Steps.Contains(hole.Id), (canvas, view) => DrawMarks(canvas, view, stage));
            StepRow[] rows = [.. steps.Select(step => RowOf(step.Item1, step.Item, plan))];
            new StepList(joint, pages).Add(rows, continued: $"{heading}, continued");
            foreach ((_, PlanStep step) in steps)
            {
                _ = step.Action == PlanAction.Fasten ? inPlace.Add(step.Hole) : inPlace.Remove(step.Hole);
                existing.Add(step.Hole);
            }
        }

        string left = string.Join(", ", joint.Holes.Select(hole => hole.Id).Where(inPlace.Contains));
        pages.AddHeading("After the last step", keptWith: 24);
        pages.AddText(
            left.Length > 0 ? $"These fasteners are still in place: {left}." : "No fastener is in place.", Body);
    }

    private void AddOverview(DrillPlan plan, JointDrawing drawing)
    {
        pages.AddHeading("The plan", keptWith: 60);
        pages.AddText($"{Words.Count(plan.Drillings, "hole")} drilled; {PlanText.Effort(plan)}", Body, "Work");
        pages.AddText(plan.Pilots.Count > 0 ? string.Join(", ", plan.Pilots) : "none", Body, "Pilots");
        if (plan.Undrilled.Count > 0)
            pages.AddText(string.Join(", ", plan.Undrilled), Body with { IsBold = true }, "Not drilled");
        pages.AddText(
            "Keep the order of the steps. A fastener that goes in early can open a gap elsewhere.", Body, "Order");
        pages.AddText("The fastener's pull in a fasten step, and the drill's thrust in a drill step.", Body, "Force");
        pages.Add(4, _ => { });
        string[] key =
        [
            "In each stage's drawing, a black disc is a fastener to put in, and a large ring is a hole to drill.",
            "A large square is a fastener to remove. A hole with two steps in one stage shows the later step's number.",
            "A small black square is a fastener that stays.",
            "A small ring is a pilot or a drilled hole with no fastener. A dot is a hole that does not exist yet.",
            "A cross marks a step that is not safe.",
        ];
        drawing.AddKey(key, ofViews: "A stage shows only the views in which it has work.");
    }

    private bool IsNotSafe(int number, PlanStep step) => step.OverTolerance || run.DrillPlan.Fault?.Step == number;

    private StepRow RowOf(int number, PlanStep step, DrillPlan plan)
    {
        Hole hole = _holes[step.Hole];
        bool isUnsafe = IsNotSafe(number, step);
        bool IsDrilledBefore() =>
            plan.Steps.Take(number).Any(other => other.Action == PlanAction.Drill && other.Hole == step.Hole);
        bool fastensAPilot = step.Action == PlanAction.Fasten && !isUnsafe && !IsDrilledBefore();
        string action = Names.Of(step.Action) + (fastensAPilot ? " (pilot size)" : "") + (isUnsafe ? ": NOT SAFE" : "");
        return step.Action switch
        {
            PlanAction.Drill =>
                new StepRow(number, hole, action, run.Spec.Criterion.ThrustAt(hole), StepRow.SizeOf(hole)),
            PlanAction.Fasten => new StepRow(number, hole, action, joint.ForceOf(hole), hole.PartNumber),
            _ => new StepRow(number, hole, action, Force: null, hole.PartNumber),
        };
    }

    private void DrawMarks(SKCanvas canvas, JointView view, Stage stage)
    {
        foreach ((Hole hole, SKPoint at, _) in view.Holes.Where(shown => shown.IsOwn))
        {
            (int Number, PlanStep Step)[] own = [.. stage.Steps[hole.Id]];
            if (own.Any(step => step.Step.Action == PlanAction.Remove))
                HoleMarks.Removal(canvas, at);
            if (own.Any(step => IsNotSafe(step.Number, step.Step)))
                HoleMarks.NotSafe(canvas, at);
            if (own is [.., (int number, PlanStep last)])
                _marks.Step(canvas, at, number, last.Action);
            else if (stage.InPlace.Contains(hole.Id))
                HoleMarks.FastenerInPlace(canvas, at);
            else if (stage.Existing.Contains(hole.Id))
                HoleMarks.FreeHole(canvas, at, isForbidden: false);
            else
                HoleMarks.FutureHole(canvas, at);
        }
    }

    /// <summary>A stage's steps by hole, and the holes as it finds them.</summary>
    private sealed record Stage(
        ILookup<string, (int Number, PlanStep Step)> Steps, HashSet<string> Existing, HashSet<string> InPlace);
}
