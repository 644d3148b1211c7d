using System.Text;
using FixtureMesh.Tables;
using FixtureMesh.V1;
using FixtureMesh.Wording;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// A run's layout for the shop floor: a row for each step. Constant forces come in the order of the joint's holes.
/// Every row has the verdict, so that no part of the table can be taken for approved.
/// </summary>
internal static class WorkInstruction
{
    public static IEnumerable<byte[]> Write(Run run, Joint joint)
    {
        string heading = Csv.Row(
            "hole", "x [mm]", "y [mm]", "force [N]", "node", "required", "joint", "run", "z [mm]", "step", "action",
            "verdict", "receipt", "summary", "target", "measured", "worst", "holdOut", "proof", "warnings",
            "labels", "signature", "gaps", "uncertainty", "conformance", "inspection", "shims", "template");
        List<object?[]> rows =
            [.. run.StepsOn(joint).Select(step => StepOf(step.Hole, step.Number, step.IsRepeat, run, joint))];

        // A bare heading would say that no fastener is needed.
        if (rows.Count == 0 && run.Assessment.Verdict != RunVerdict.Pass)
            rows.Add([null, null, null, null, null, null, run.JointName, run.RunId, null, null, "none"]);
        return rows.Select(row => Csv.Row([.. row, .. VerdictOf(run)])).Prepend(heading).Select(Encoding.UTF8.GetBytes);
    }

    private static object?[] StepOf(Hole hole, int step, bool isRepeat, Run run, Joint joint)
    {
        Node node = joint.Nodes[hole.Node];
        Vector place = node.PlaceOrOwn();
        bool isRequired = run.Spec.Required.Contains(hole.Id);
        return
        [
            hole.Id, place.X, place.Y, joint.ForceOf(hole), node.Id, isRequired, run.JointName, run.RunId, place.Z,
            step, isRepeat ? "tighten again" : "fasten",
        ];
    }

    private static string[] VerdictOf(Run run)
    {
        Assessment verdict = run.Assessment;
        return
        [
            verdict.Word(), run.HeadHash, verdict.Summary, verdict.Target, verdict.Measured, verdict.Worst,
            verdict.HoldOut, verdict.Proof, string.Join("; ", verdict.Warnings),
            Labels.Text(run.Spec.Labels), run.Signature.ToBase64(), verdict.Gaps, verdict.Uncertainty,
            verdict.Conformance, verdict.Inspection, verdict.Shims, verdict.Template,
        ];
    }
}
