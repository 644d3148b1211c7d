using FixtureMesh.Domain;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Contact;
using FixtureMesh.Mechanics.Contact.Structures;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Scoring;

namespace FixtureMesh.Tests.Support;

/// <summary>Sets up the mechanics with no services between.</summary>
internal static class Conditions
{
    /// <param name="rowOf">The row that a part's compliance has at a node.</param>
    public static ContactStructure Assemble(JointShape shape, Func<int, int, double[]> rowOf)
    {
        var (sum, matrix) = (new ComplianceSum(shape), new GuardedMatrix(shape.Rows));
        for (int node = 0; node < shape.Nodes.Length; node++)
            sum.FormRowsAt(node, part => rowOf(part, node), matrix.SetRow);
        sum.FormBalanceRows(matrix.SetRow);
        return new DenseStructure(matrix, shape.Motions);
    }

    /// <param name="gaps">By sample, then interface and node.</param>
    public static ContactCondition With(this ContactStructure structure, JointShape shape, params double[][] gaps)
    {
        var condition = new ContactCondition(structure, shape);
        foreach ((int listed, int point) in Listed(shape).Index())
        {
            for (int sample = 0; sample < gaps.Length; sample++)
                condition.InitialGaps(sample)[point] = gaps[sample][listed];
        }

        condition.EmptyTheHoles();
        return condition;
    }

    public static BatchScorer ToScorer(this ContactCondition condition, int threads = 1) =>
        new(
            condition,
            new WorkspacePool(condition.Structure, new SolverThreads(threads), new AnchorMemory(long.MaxValue)));

    /// <summary>One sample's solution by interface and node, as the oracle gives it.</summary>
    public static async Task<ContactField> FieldAsync(this BatchScorer scorer, Layout layout, int sample = 0)
    {
        ContactField field = (await scorer.SolveAsync(layout, [sample], default))[0];
        int[] listed = Listed(scorer.Condition.Shape);
        return new(
            [.. listed.Select(point => field.Gaps[point])], [.. listed.Select(point => field.ContactForces[point])]);
    }

    public static (SquareMatrix Compliance, double[] Displacements) Condense(
        SparsePart part, int nodes, int threads = 1) =>
        Condenser.Condense(part, ReductionProbe.Loads(nodes), new MemoryStream(), threads, _ => { });

    public static double[][] Rows(this SquareMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Size).Select(row => matrix.Row(row).ToArray())];

    private static int[] Listed(JointShape shape) =>
    [
        .. shape.Points.Select(point => (point.Upper, point.Lower)).Distinct().Order()
            .SelectMany(pair => shape.PointsBetween(pair.Upper, pair.Lower)),
    ];
}
