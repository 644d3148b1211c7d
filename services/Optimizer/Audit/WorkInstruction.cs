using System.Text;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>A run's layout for the shop floor: one row per fastener, in the order of the joint's holes.</summary>
internal static class WorkInstruction
{
    public static IEnumerable<byte[]> Write(Run run, Joint joint) => joint.Holes
        .Where(hole => run.Layout.Contains(hole.Id))
        .Select(hole => RowOf(hole, run, joint))
        .Prepend(Csv.Row("hole", "x [mm]", "y [mm]", "force [N]", "node", "required", "joint", "run", "z [mm]"))
        .Select(Encoding.UTF8.GetBytes);

    private static string RowOf(Hole hole, Run run, Joint joint)
    {
        Node node = joint.Nodes[hole.Node];
        Vector place = node.PlaceOrOwn();
        double force = hole.Force > 0 ? hole.Force : joint.FastenerForce;
        bool isRequired = run.Spec.Required.Contains(hole.Id);
        return Csv.Row(hole.Id, place.X, place.Y, force, node.Id, isRequired, run.JointName, run.RunId, place.Z);
    }
}
