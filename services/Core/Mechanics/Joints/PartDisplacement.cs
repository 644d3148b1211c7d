using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.LooseParts;

namespace FixtureMesh.Mechanics.Joints;

/// <summary>A part's normal displacement u = C p, positive from the top part toward the bottom one.</summary>
public static class PartDisplacement
{
    /// <summary>The net force p at a part's nodes: a point below pulls it down, and one above pulls it up.</summary>
    /// <param name="closingForces">By point: the fastener's force, less the contact force.</param>
    public static double[] NetForces(JointShape shape, int part, ReadOnlySpan<double> closingForces)
    {
        double[] net = new double[shape.Nodes.Length];
        for (int point = 0; point < closingForces.Length; point++)
            net[shape.Points[point].Node] += shape.Points[point].SideOf(part) * closingForces[point];
        return Array.ConvertAll(shape.NodesOf(part), node => net[node]);
    }

    /// <summary>Adds how the part has moved as a rigid body, if it is loose.</summary>
    public static void AddRigidMotion(double[] displacement, JointShape shape, int part, ContactField field)
    {
        if (Array.Find(shape.LooseParts, loose => loose.Part == part) is not LoosePart moved)
            return;
        foreach ((int index, int node) in shape.NodesOf(part).Index())
            displacement[index] += moved.MotionAt(node, field.ContactForces);
    }

    /// <summary>Adds one node's share to u. C is symmetric, so its rows can be taken one at a time and none is kept.</summary>
    public static void Accumulate(Span<double> displacement, double force, ReadOnlySpan<double> complianceRow)
    {
        for (int node = 0; force != 0 && node < displacement.Length; node++)
            displacement[node] += force * complianceRow[node];
    }
}
