using System.Text;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// A run's layout for the shop floor: a row for each step. Constant forces come in the order of the joint's holes.
/// Every row has the verdict, so that no part of the table can be taken for approved.
/// </summary>
internal static class WorkInstruction
{
    public static IEnumerable<byte[]> Write(Run run, Joint joint)
    {
        Dictionary<string, Hole> holes = joint.Holes.ToDictionary(hole => hole.Id);
        IList<string> steps = run.Steps();
        string heading = Csv.Row(
            "hole", "x [mm]", "y [mm]", "force [N]", "node", "required", "joint", "run", "z [mm]", "step", "action",
            "verdict", "receipt", "summary", "target", "measured", "worst", "holdOut", "proof");
        return steps
            .Select((id, step) => RowOf(holes[id], step + 1, isRepeat: steps.IndexOf(id) < step, run, joint))
            .Prepend(heading)
            .Select(Encoding.UTF8.GetBytes);
    }

    private static string RowOf(Hole hole, int step, bool isRepeat, Run run, Joint joint)
    {
        (Node node, Assessment verdict) = (joint.Nodes[hole.Node], run.Assessment);
        Vector place = node.PlaceOrOwn();
        bool isRequired = run.Spec.Required.Contains(hole.Id);
        return Csv.Row(
            hole.Id, place.X, place.Y, joint.ForceOf(hole), node.Id, isRequired, run.JointName, run.RunId, place.Z,
            step, isRepeat ? "tighten again" : "fasten", verdict.Word(), run.HeadHash, verdict.Summary, verdict.Target,
            verdict.Measured, verdict.Worst, verdict.HoldOut, verdict.Proof);
    }
}
