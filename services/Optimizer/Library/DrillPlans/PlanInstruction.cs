using System.Text;
using FixtureMesh.Tables;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Optimizer.DrillPlans;

/// <summary>
/// A drill plan for a machine or a fitter: a row for each step. Every row has the verdict, so that no part of the table
/// can be taken for approved.
/// </summary>
internal static class PlanInstruction
{
    private static readonly string[] Headings =
    [
        "step", "stage", "action", "hole", "x [mm]", "y [mm]", "z [mm]", "nx", "ny", "nz", "pilot", "diameter [mm]",
        "partNumber", "force [N]", "thrust [N]", "pressureFoot [N]", "drillingGap [mm]", "safe", "node",
    ];

    public static IEnumerable<byte[]> Write(Run run, Joint joint)
    {
        Dictionary<string, Hole> holes = joint.Holes.ToDictionary(hole => hole.Id);
        HashSet<string> pilots = [.. run.DrillPlan?.Pilots ?? []];
        object?[] RowOf(PlanStep step, int index) =>
        [
            index + 1, step.Stage, Names.Of(step.Action), .. CellsOf(step, holes[step.Hole], pilots, run, joint),
            IsSafe(step, index + 1, run), joint.Nodes[holes[step.Hole].Node].Id,
        ];
        List<object?[]> rows = [.. (run.DrillPlan?.Steps ?? []).Select(RowOf)];

        // A bare heading would hide the verdict.
        if (rows.Count == 0)
            rows.Add([null, null, "none", .. new object?[Headings.Length - 3]]);
        Assessment verdict = run.Assessment;
        object?[] ofRun =
        [
            run.JointName, run.RunId, verdict.Word(), run.HeadHash, verdict.Summary, verdict.Target,
            string.Join("; ", verdict.Warnings), Labels.Text(run.Spec.Labels), run.Signature.ToBase64(), verdict.Gaps,
            verdict.HoldOut, verdict.Uncertainty, verdict.Conformance, verdict.Template,
        ];
        string heading = Csv.Row(
        [
            .. Headings, "joint", "run", "verdict", "receipt", "summary", "target", "warnings", "labels", "signature",
            "gaps", "holdOut", "uncertainty", "conformance", "template",
        ]);
        return rows.Select(row => Csv.Row([.. row, .. ofRun])).Prepend(heading).Select(Encoding.UTF8.GetBytes);
    }

    private static object?[] CellsOf(PlanStep step, Hole hole, HashSet<string> pilots, Run run, Joint joint)
    {
        Node node = joint.Nodes[hole.Node];
        (Vector place, Vector? normal) = (joint.PlaceOf(hole), node.NormalOrOwn());
        bool drills = step.Action == PlanAction.Drill;
        Criterion criterion = run.Spec.Criterion;
        return
        [
            hole.Id, place.X, place.Y, place.Z, normal?.X, normal?.Y, normal?.Z, pilots.Contains(hole.Id),
            hole.Diameter > 0 ? hole.Diameter : null,
            drills ? null : hole.PartNumber,
            step.Action == PlanAction.Fasten ? joint.ForceOf(hole) : null,
            drills ? criterion.ThrustAt(hole) : null,
            drills ? criterion.PressureFoot : null,
            step.HasGap ? step.Gap : null,
        ];
    }

    /// <summary>No step of a plan that has not passed is called safe, since a machine may read only this.</summary>
    private static bool? IsSafe(PlanStep step, int number, Run run)
    {
        if (step.OverTolerance || run.DrillPlan.Fault?.Step == number)
            return false;
        return run.Assessment.Verdict == RunVerdict.Pass ? true : null;
    }
}
