using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LocalMoves;
using FixtureMesh.Mechanics.Scoring;
using FixtureMesh.V1;

namespace FixtureMesh.ContactSolver.Caching;

/// <summary>The memory that a joint's structure will take, from its description alone.</summary>
/// <param name="Matrix">M itself.</param>
/// <param name="Whole">M with all that is derived from it, or that it is made from.</param>
/// <param name="Workspace">One thread's solver, beside its further anchors, if a twelfth of the points touch.</param>
/// <param name="Openings">What a drill adds.</param>
internal sealed record StructureBytes(long Matrix, long Whole, long Workspace, long Openings)
{
    private const long LeastWorkspace = 1 << 18, MostCouplings = 32 << 20;

    /// <summary>
    /// A workspace's vectors over the touching points: those of two hierarchical factors, and the updates.
    /// </summary>
    private const int HierarchicalVectors = 1500;

    public static StructureBytes Of(Joint joint, JointShape shape)
    {
        long touching = shape.Rows / 12;
        long least = LeastWorkspace + Math.Min(2 * sizeof(double) * touching * shape.Rows, MostCouplings);
        least += shape.Rows >= LocalSolver.LeastPoints ? LocalSolver.Bytes : 0;
        if (!joint.HasHierarchies())
        {
            return new StructureBytes(
                GuardedMatrix.BytesFor(shape.Rows),
                DenseStructure.BytesFor(shape.Rows),
                least + 4 * sizeof(double) * touching * touching,
                DenseOpenings.BytesFor(shape));
        }

        // Each row of M holds the modes of all the parts, and a node has a row for each pair of parts.
        long[] parts = [.. joint.Parts.Select(part => sizeof(double) * part.Hierarchy?.Values ?? 0)];
        long matrix = (long)(parts.Sum() * Math.Max(1, (double)shape.Rows / shape.Nodes.Length));
        IEnumerable<int> drilled = new HierarchicalOpenings(shape).LoadedParts;
        return new StructureBytes(
            matrix,
            matrix + parts.Sum(),
            least + sizeof(double) * touching * HierarchicalVectors,
            drilled.Sum(part => parts[part]) + HierarchicalOpenings.KeptBytes);
    }

    public long WithWorkspaces(JointShape shape, int threads) =>
        Whole + WorkspacePool.Kept(shape.Rows, threads) * Workspace;
}
