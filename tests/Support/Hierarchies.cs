using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>Gives small joints the form of large ones, with short leaves so that they have several levels.</summary>
internal static class Hierarchies
{
    public static HierarchicalMatrix Compress(Matrix<double> compliance, Partition partition, int threads = 1)
    {
        var dense = new SquareMatrix(compliance.RowCount);
        for (int row = 0; row < dense.Size; row++)
            compliance.Row(row).ToArray().CopyTo(dense.Row(row));
        return Peeling.Build(partition, dense.Times, threads, _ => { });
    }

    /// <param name="shape">In place of the joint's own.</param>
    public static ContactCondition ToHierarchical(this TestJoint joint, int leafNodes, JointShape? shape = null)
    {
        shape ??= joint.Shape.ToJointShape();
        var nodes = Partition.Along(shape.Map, leafNodes);
        HierarchicalMatrix[] parts =
            [.. joint.Compliances.Select((own, part) => Compress(own, nodes.Over(shape.NodesOf(part))))];
        var structure = new HierarchicalStructure(HierarchicalSum.Of(shape, nodes, parts, threads: 1), shape);
        ContactCondition condition = structure.With(shape, joint.Gaps);
        var openings = new HierarchicalOpenings(shape);
        Array.ForEach([.. openings.LoadedParts], part => openings.Take(part, parts[part]));
        condition.Openings = openings;
        return condition;
    }
}
