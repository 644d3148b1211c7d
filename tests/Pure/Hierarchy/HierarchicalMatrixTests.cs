using CsCheck;
using FixtureMesh.Mechanics.Algebra;
using FixtureMesh.Mechanics.Condensation;
using FixtureMesh.Mechanics.Hierarchy;
using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Plates;
using MathNet.Numerics.LinearAlgebra;

namespace FixtureMesh.Tests.Pure.Hierarchy;

public class HierarchicalMatrixTests
{
    private static readonly PlateMaterial Aluminium = new(72000, 72000, 0.33, 27068, 27068, 27068);

    [Theory]
    [InlineData(EdgeSupport.Free, EdgeSupport.Clamped)]
    [InlineData(EdgeSupport.Simple, EdgeSupport.Free)]
    public void Plate_HeldAlongItsSideOrOnlyAtItsEnds_IsWithinItsStatedErrorOfTheDenseCompliance(
        EdgeSupport ends, EdgeSupport side)
    {
        (SparsePart part, Partition partition) = Strip(columns: 150, ends, side);
        SquareMatrix dense = Conditions.Condense(part, partition.Size).Compliance;

        HierarchicalMatrix matrix = Build(part, partition, threads: 1);

        double ErrorOfRow(int row) =>
            Math.Sqrt(
                Enumerable.Range(0, dense.Size).Sum(other => Math.Pow(dense[row, other] - matrix[row, other], 2)));
        // The two factor K in different orders, so on the softer strip their own rounding differs too.
        double rounding = side == EdgeSupport.Free ? 1e-7 * matrix.Diagonal().Max() : 0;
        Assert.InRange(Enumerable.Range(0, dense.Size).Max(ErrorOfRow), 0, matrix.Error + rounding);
        Assert.InRange(matrix.Error, 0, 1e-9);
    }

    [Fact]
    public void Plate_FourTimesAsLong_KeepsItsRankAndTakesAtMostSevenTimesTheMemory()
    {
        HierarchicalMatrix[] matrices =
        [
            .. from columns in new[] { 200, 800 }
               let strip = Strip(columns, EdgeSupport.Free, EdgeSupport.Clamped)
               select Build(strip.Part, strip.Partition, threads: 2),
        ];

        Assert.InRange(matrices[1].LargestRank, 4, matrices[0].LargestRank + 4);
        Assert.InRange(matrices[1].Bytes, matrices[0].Bytes, 7 * matrices[0].Bytes);
    }

    [Fact]
    public void Array_OnAnyThreads_HasTheSameBitsAndReadsBackWhole()
    {
        (SparsePart part, Partition partition) = Strip(columns: 60, EdgeSupport.Free, EdgeSupport.Clamped);
        double[] written = ValuesOf(Build(part, partition, threads: 1));

        Assert.Equal(written, ValuesOf(Build(part, partition, threads: 3)));
        Assert.Equal(written, ValuesOf(Read(written, partition)));
    }

    [Fact]
    public Task Array_WithAnyValueChanged_IsRefusedOrFailsItsProbe()
    {
        (SparsePart part, Partition partition) = Strip(columns: 30, EdgeSupport.Free, EdgeSupport.Clamped);
        HierarchicalMatrix sound = Build(part, partition, threads: 1);
        double[] written = ValuesOf(sound), loads = ReductionProbe.Loads(partition.Size);
        double[] expected = Array.ConvertAll(
            Conditions.Condense(part, partition.Size).Compliance.Rows(), row => row.Zip(loads, (a, b) => a * b).Sum());
        Assert.InRange(HierarchyChecks.Misfit(sound, expected), 0, 1);

        int end = Array.FindLastIndex(written, value => value != 0);
        double[] wrong = [double.NaN, -3e9, 7e5, 1e300];
        return Gen.Select(Gen.Int[HierarchyArray.BeforeDiagonal, end], Gen.Int[0, 3]).ForAll(200, given =>
        {
            double[] changed = [.. written];
            changed[given.Item1] = wrong[given.Item2];
            double misfit = 0;

            Exception? refusal =
                Record.Exception(() => misfit = HierarchyChecks.Misfit(Read(changed, partition), expected));

            Assert.True(refusal is InvalidJointException || misfit > 1, $"{refusal}");
        });
    }

    [Fact]
    public void Matrix_OnWhichALoadDoesNegativeWork_IsNoCompliance()
    {
        TestJoint joint = TestJoint.Random(3, nodes: 200);
        var partition = Partition.Along(joint.Shape.ToJointShape().Map, mostLeafNodes: 30);
        Matrix<double> sound = joint.Compliances[0];
        Vector<double> everywhere = Vector<double>.Build.Dense(200, 1);

        // It stays positive within each leaf, so only the couplings can show the fault.
        Matrix<double> unsound = sound - 1e-4 * everywhere.OuterProduct(everywhere);

        Assert.True(HierarchyChecks.IsACompliance(Hierarchies.Compress(sound, partition)));
        Assert.False(HierarchyChecks.IsACompliance(Hierarchies.Compress(unsound, partition)));
    }

    [Fact]
    public Task Factor_OfAnyRows_SolvesAsADenseCholeskyDoes() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Double[0, 1], Gen.Int[8, 60]).ForAll(8, given =>
        {
            (int seed, double share, int leafNodes) = given;
            (TestJoint joint, var random) = (TestJoint.Random(seed, nodes: 330), new Random(seed));
            var partition = Partition.Along(joint.Shape.ToJointShape().Map, leafNodes);
            int[] positions = [.. Enumerable.Range(0, 330).Where(at => at == 7 || random.NextDouble() < 0.3 + share)];
            int[] rows = Array.ConvertAll(positions, position => partition.Order[position]);
            Matrix<double> among =
                Matrix<double>.Build.Dense(rows.Length, rows.Length, (a, b) => joint.Compliances[0][rows[a], rows[b]]);
            double[] forces = Array.ConvertAll(rows, _ => random.NextDouble() - 0.5);
            Panel x = Panel.OfColumns([[.. among * Vector<double>.Build.Dense(forces)]]);

            HierarchicalFactor factor =
                HierarchicalFactor.Of(Hierarchies.Compress(joint.Compliances[0], partition), positions, 1e-15)!;
            factor.Forward(x);
            factor.Backward(x);

            Close.Within(1e-7, forces, x.Column(0));
        });

    private static (SparsePart Part, Partition Partition) Strip(int columns, EdgeSupport ends, EdgeSupport side)
    {
        Place[] places =
            [.. Enumerable.Range(0, 4 * columns).Select(node => new Place(25 * (node / 4), 25 * (node % 4)))];
        var plate = new Plate(0, places[^1].X, -100, 75, 5, Aluminium, [ends, ends, side, EdgeSupport.Free], 25);
        SparsePart part =
            PlateAssembler.Assemble(plate, [.. places.Select(at => at.X)], [.. places.Select(at => at.Y)]);
        return (part, Partition.Along(places, mostLeafNodes: 64));
    }

    private static HierarchicalMatrix Build(SparsePart part, Partition partition, int threads) =>
        Peeling.Build(partition, new ZoneResponse(part, threads, _ => { }).To, threads, _ => { });

    private static double[] ValuesOf(HierarchicalMatrix matrix) =>
        [.. HierarchyArray.Write(matrix).SelectMany(chunk => chunk)];

    private static HierarchicalMatrix Read(double[] values, Partition partition) =>
        HierarchyArray.Read(values.Chunk(HierarchyArray.Chunk), partition, values.Length);
}
