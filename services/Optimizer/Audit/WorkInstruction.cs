using System.Text;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>
/// A run's layout for the shop floor: a row for each step. Constant forces come in the order of the joint's holes.
/// </summary>
internal static class WorkInstruction
{
    public static IEnumerable<byte[]> Write(Run run, Joint joint)
    {
        Dictionary<string, Hole> holes = joint.Holes.ToDictionary(hole => hole.Id);
        IList<string> steps = run.Sequence.Count > 0 ? run.Sequence : run.Layout;
        string heading = Csv.Row(
            "hole", "x [mm]", "y [mm]", "force [N]", "node", "required", "joint", "run", "z [mm]", "step", "action");
        return steps
            .Select((id, step) => RowOf(holes[id], step + 1, isRepeat: steps.IndexOf(id) < step, run, joint))
            .Prepend(heading)
            .Select(Encoding.UTF8.GetBytes);
    }

    private static string RowOf(Hole hole, int step, bool isRepeat, Run run, Joint joint)
    {
        Node node = joint.Nodes[hole.Node];
        Vector place = node.PlaceOrOwn();
        double force = hole.Force > 0 ? hole.Force : joint.FastenerForce;
        bool isRequired = run.Spec.Required.Contains(hole.Id);
        return Csv.Row(
            hole.Id, place.X, place.Y, force, node.Id, isRequired, run.JointName, run.RunId, place.Z, step,
            isRepeat ? "tighten again" : "fasten");
    }
}
