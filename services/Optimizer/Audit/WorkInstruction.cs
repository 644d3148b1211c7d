using System.Text;
using FixtureMesh.Formats.Tables;
using FixtureMesh.V1;

namespace FixtureMesh.Optimizer.Audit;

/// <summary>A run's layout for the shop floor: one row per fastener, in the order of the joint's holes.</summary>
internal static class WorkInstruction
{
    public static IEnumerable<byte[]> Write(Run run, Joint joint) => joint.Holes.Where(hole => run.Layout.Contains(hole.Id))
        .Select(hole => Csv.Row(
            hole.Id, joint.Nodes[hole.Node].X, joint.Nodes[hole.Node].Y, hole.Force > 0 ? hole.Force : joint.FastenerForce,
            joint.Nodes[hole.Node].Id, run.Spec.Required.Contains(hole.Id), run.JointName, run.RunId))
        .Prepend(Csv.Row("hole", "x [mm]", "y [mm]", "force [N]", "node", "required", "joint", "run"))
        .Select(Encoding.UTF8.GetBytes);
}
