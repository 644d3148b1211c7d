using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.LooseParts;
using FixtureMesh.Mechanics.Plates;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Support;

/// <summary>Aluminium plates on each other, over a zone of 300 × 75 mm with 52 nodes and 12 holes.</summary>
internal static class PlateStack
{
    private static readonly double[] X = [.. Enumerable.Range(0, 52).Select(node => 25.0 * (node / 4))];
    private static readonly double[] Y = [.. Enumerable.Range(0, 52).Select(node => 25.0 * (node % 4))];
    private static readonly int[] Holes = [.. Enumerable.Range(0, 12).Select(hole => 8 * (hole / 2) + 5 + hole % 2)];

    /// <param name="thicknesses">From the top down. A negative one stands for a plate that floats.</param>
    /// <param name="waviness">How far each pair's gap departs from 0.5 mm.</param>
    public static TestJoint Of(double[] thicknesses, int seed = 1, double waviness = 0.2)
    {
        var random = new Random(seed);
        var shape = new FlatShape(X, Y, Holes, [.. Holes.Select(_ => 1000.0)], thicknesses.Length, Samples: 1)
        {
            Floating = [.. thicknesses.Index().Where(plate => plate.Item < 0).Select(plate => plate.Index)],
        };
        IEnumerable<double> Wave(double along, double across, double phase) =>
            X.Zip(Y, (x, y) => 0.5 + waviness * Math.Sin(along * x / 50 + across * y / 50 + 6 * phase));
        double[] gaps =
            [.. thicknesses.Skip(1)
                .SelectMany(_ => Wave(random.NextDouble(), random.NextDouble(), random.NextDouble()))];
        return new TestJoint(shape, [.. thicknesses.Select((t, part) => ComplianceOf(t, part, shape))], [gaps]);
    }

    private static Matrix<double> ComplianceOf(double thickness, int part, FlatShape shape)
    {
        var aluminium = new PlateMaterial(72000, 72000, 0.33, 27068, 27068, 27068);
        EdgeSupport[] edges = new EdgeSupport[4];
        edges[part == 0 ? 2 : 3] = thickness < 0 ? EdgeSupport.Free : EdgeSupport.Clamped;
        (double low, double high) = thickness < 0 ? (0, 75) : part == 0 ? (-200, 75) : (0, 200);
        var plate = new Plate(0, 300, low, high, Math.Abs(thickness), aluminium, edges, 25);
        SparsePart sparse = PlateAssembler.Assemble(plate, X, Y);
        SquareMatrix compliance =
            thickness < 0 ? Free(sparse, shape.RigidMotions()) : Conditions.Condense(sparse, X.Length).Compliance;
        return Matrix<double>.Build.DenseOfRowArrays(compliance.Rows());
    }

    private static SquareMatrix Free(SparsePart part, double[][] motions)
    {
        int[] freedoms = [.. TemporarySupports.NodesThatStop(motions).Select(node => (int)part.Normals.Span[3 * node])];
        (SparsePart held, TemporarySupports supports) = TemporarySupports.Under(part, X.Length, freedoms);
        SquareMatrix compliance = Conditions.Condense(held, X.Length + supports.Count).Compliance;
        supports.TakeOut(compliance, motions);
        new FreeCompliance(motions).Form(compliance, new double[X.Length]);
        return compliance;
    }
}
