using FixtureMesh.Hosting.Calls;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.LooseParts;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.ModelStore.Preparation;

/// <summary>Reduces a part with no supports to its <see cref="FreeCompliance"/>. Each stage is probed.</summary>
/// <param name="joint">Holds just the nodes that the part covers.</param>
internal sealed class FloatingReducer(
    PartReducer reducer, ModelFolder folder, Joint joint, Part part, string field, int threads)
{
    private readonly int _nodes = joint.Nodes.Count;
    private readonly double[][] _motions = WireJoints.RigidMotionsOf(joint.Nodes);

    public (SquareMatrix Compliance, Probe Probe) Reduce()
    {
        var free = new FreeCompliance(_motions);
        SquareMatrix compliance = OnDeterminateSupports();
        if (part.HasComplianceArrayId && free.IsFormOf(compliance))
            return (compliance, rows => PartReducer.ProbeDense(folder, part, _nodes, rows));
        double size = Enumerable.Range(0, _nodes).Max(node => Math.Abs(compliance[node, node]));
        double[] deflection = free.Form(compliance, ReductionProbe.Loads(_nodes));
        return (compliance, rows => ReductionProbe.OfDeflection(rows, deflection, size));
    }

    private static IEnumerable<double[]> RowsOf(SquareMatrix matrix) =>
        Enumerable.Range(0, matrix.Size).Select(row => matrix.Row(row).ToArray());

    private SquareMatrix OnDeterminateSupports()
    {
        if (part.HasComplianceArrayId)
            return Given();
        (SquareMatrix compliance, TemporarySupports supports) = part.HasStiffnessArrayId ? Invert() : Condense();
        supports.TakeOut(compliance, _motions);
        return compliance;
    }

    private SquareMatrix Given()
    {
        SquareMatrix compliance = reducer.ReadDense();
        reducer.RequireFit(PartReducer.ProbeDense(folder, part, _nodes, RowsOf(compliance)));
        int held = Enumerable.Range(0, _nodes).Count(node => compliance[node, node] == 0);
        Refusal.Unless(
            held <= _motions.Length,
            field,
            $"the part is floating, but its compliance holds {held} nodes, and {_motions.Length} would stop it. "
            + "Work it out on statically determinate supports, or give its free stiffness");
        return compliance;
    }

    private (SquareMatrix, TemporarySupports) Invert()
    {
        SquareMatrix matrix = reducer.ReadDense();
        int[] held = TemporarySupports.NodesThatStop(WireJoints.RigidMotionsOf(joint.Nodes, withSlides: true));
        var supports = TemporarySupports.Under(matrix, held);
        try
        {
            PartMatrix.Invert(matrix, reducer.Label, threads);
        }
        catch (InvalidJointException fault) when (fault.Message.Contains(FreePartException.Advice))
        {
            throw InPieces("its stiffness is not positive definite");
        }

        IEnumerable<double[]> sprung = folder.ReadRows(part.StiffnessArrayId, _nodes).Select(supports.WithSpring);
        reducer.RequireFit(ReductionProbe.OfInverse(RowsOf(matrix), sprung, _nodes));
        return (matrix, supports);
    }

    private (SquareMatrix, TemporarySupports) Condense()
    {
        (SparsePart held, TemporarySupports supports) = PutOnSprings();
        int size = _nodes + supports.Count;
        try
        {
            (SquareMatrix matrix, double[] displacements) = reducer.Condense(held, size);
            reducer.RequireFit(ReductionProbe.OfCondensation(RowsOf(matrix), held, displacements, size));
            return (matrix, supports);
        }
        catch (FreePartException fault)
        {
            throw InPieces(fault.Sign);
        }
    }

    public (SparsePart Held, TemporarySupports Supports) PutOnSprings()
    {
        Refusal.Unless(
            part.Plate is null || (part.Plate.Props.Count == 0 && part.Plate.Edges.All(edge => edge == default)),
            field,
            "a floating plate has no supports");
        SparsePart free = reducer.ReadSparse();
        return TemporarySupports.Under(free, _nodes, FreedomsToHold(part.SparseStiffness, free, joint, field));
    }

    /// <summary>Those that the caller has named, or else some at nodes that lie far apart.</summary>
    public static int[] FreedomsToHold(SparseStiffness? named, SparsePart free, Joint covered, string field)
    {
        if (named?.TemporarySupports is { Count: > 0 } given)
        {
            Refusal.Unless(
                given.All(freedom => (uint)freedom < free.Freedoms),
                field + ".temporary_supports",
                "must be indexes of freedoms");
            return [.. given];
        }

        int[] nodes = TemporarySupports.NodesThatStop(WireJoints.RigidMotionsOf(covered.Nodes));
        return
        [
            .. from term in free.Normals.ToArray().Chunk(3)
               where nodes.Contains((int)term[1])
               group term by term[1] into terms
               select (int)terms.MaxBy(term => Math.Abs(term[2]))![0],
        ];
    }

    public static InvalidJointException InPieces(string sign) => new(
        $"the part is floating, but is still free to move once it is held as one body: {sign}. A floating part must "
        + "be one connected piece, and its matrix needs at least 12 digits");
}
