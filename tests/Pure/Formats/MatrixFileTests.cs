using FixtureMesh.Fitting.Geometry;
using FixtureMesh.Formats;
using FixtureMesh.Formats.Decks.Nastran;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Tests.Pure.Formats;

public sealed class MatrixFileTests : IDisposable
{
    private readonly Scratch _folder = new();

    public static TheoryData<string> Dialects => [.. MatrixSamples.ByName.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Dialects))]
    public void Read_EachDialectUnderOneFileName_GivesTheSameMatrix(string dialect)
    {
        FileMatrix matrix = Assert.Single(Read(MatrixSamples.ByName[dialect]));

        Assert.Equal([4, -1, -1, 5], matrix.ToDense());
        Assert.Equal((9, Math.Sqrt(43)), (matrix.Trace(), matrix.Frobenius()));
    }

    [Fact]
    public void Read_StaleColumnsAfterTheEnd_AreNotAddedToTheMatrix() => Assert.Equal(
        [4],
        Read(MatrixSamples.Text("DMIG,K,0,6,2", "DMIG,K,7,1,,7,1,4.", "ENDDATA", "DMIG,K,7,1,,7,1,3."))[0].ToDense());

    [Fact]
    public void Read_AVectorBesideTheStiffness_AddsNoNodeToIt()
    {
        IReadOnlyList<FileMatrix> both = Read(MatrixSamples.Text("DMIG,VAX,0,9,2,,,,1", "DMIG,VAX,1,0,,7,1,1.", "DMIG,KAAX,0,6,2", "DMIG,KAAX,7,1,,7,1,4."));

        Assert.Equal([new Freedom(7, 1)], both[1].Freedoms!);
    }

    [Fact]
    public void Read_AnOp4OfTenMillionRows_ReadsItsWideStringsSparsely()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        FileMatrix matrix = Read(MatrixSamples.Text(
            "1000000010000000       1       1BIG", " 9999999       0       3", "       2 9999999", " 2.500000000E+00", "10000001       1       1", " 1.000000000E+00"))[0];

        Assert.Equal((10_000_000, 2.5), (matrix.Rows, matrix.Trace()));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
    }

    [Theory]
    [InlineData("%%MatrixMarket matrix array real general\n29000 29000\n1\n", "too short")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n5 5 2000000000\n1 1 1\n", "too short")]
    [InlineData("title\n1 1 1 1 0\nRSA 9 900000000 900000000\n(I1) (I1) (E9.2)\n", "more than the file holds")]
    [InlineData("title\n3 1 1 1 0\nRSA 1 1 1\n(2I1) (I1) (E\u06639.2)\n12\n1\n4.0\n", "format")]
    [InlineData("*USER ELEMENT, NODES=2000000000\n1\n", "cannot have")]
    [InlineData("9.500;-4.000\n-4.000;13.650", "group thousands")]
    [InlineData("9,500\t-4,000\n-4,000\t13,650", "group thousands")]
    [InlineData("\"\n2 2 3 4\n2 1 -1\n", "must be square")]
    [InlineData("NaN,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1", "'NaN' is not a finite")]
    [InlineData("MATLAB 7.3 MAT-file", "-v7")]
    [InlineData("npy", "but 0 bytes follow")]
    public void Read_AHeaderThatLiesAboutItsSize_IsRefusedBeforeAllocating(string content, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        var refusal = Assert.Throws<InputException>(() => Read(content == "npy" ? MatrixSamples.Npy("'<f8', 'shape': (29000, 29000)", []) : MatrixSamples.Text(content)));

        Assert.Contains(cause, refusal.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
    }

    [Fact]
    public void Grids_InEveryFieldFormatAndSystem_AreFoundInTheBasicSystem()
    {
        _folder.Write("systems.inc", "CORD2R,5,,100.,0.,0.,100.,0.,1.\n,100.,1.,0.\nCORD2C,6,5,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\nCORD1S,7,11,12,13\nGRID,11\nGRID,12,,0.,0.,1.\nGRID,13,,1.");
        var deck = new GridDeck(_folder.Write("deck.bdf", MatrixSamples.Text(
            "GRID           1           2.5-2    1.D1", "GRID*   2                               1.20000004768372-6.", "*       3.",
            "INCLUDE 'systems.inc'", "GRID,3,5,1.,2.,3.", "GRID,4,6,10.,90.,3.,6", "GRID,5,7,2.,90.,90.,7")));
        static double[] Parts(Vector3D vector) => [vector.X, vector.Y, vector.Z];

        Close.Within(
            1e-12, [0.025, 10, 0, 1.20000004768372, -6, 3, 98, 1, 3, 90, 0, 3, 0, 2, 0], Enumerable.Range(1, 5).Select(deck.Position).SelectMany(Parts));
        Close.Within(1e-12, [-1, 0, 0, 0, -1, 0, 0, 0, 1], deck.Directions(4).SelectMany(Parts));
        Close.Within(1e-12, [0, 1, 0, 0, 0, -1, -1, 0, 0], deck.Directions(5).SelectMany(Parts));
    }

    [Fact]
    public void Freedoms_OfAnsyssFreeRotor_MakeItsRigidRotationStrainless()
    {
        FileMatrix k = MatrixFiles.Read(Repository.Shared("formats/ansys/rotor_stiffness.txt")).Matrices[0];
        var table = FixtureMesh.Formats.Tables.Table.Open(
            new(Repository.Shared("formats/ansys/rotor_nodes_decimal_comma.txt")),
            [FixtureMesh.Formats.Tables.Headings.X]);
        var places = table.Rows.ToDictionary(
            row => table.Integer(row, table.Columns[0]), row => (X: table.Number(row, table.Columns[1]), Y: table.Number(row, table.Columns[2])));

        double[] turn = [.. FreedomMap.Read(Repository.Shared("formats/ansys/rotor_mapping.txt"), k.Rows).Select(f => f.Component == 1 ? -places[f.Node].Y : f.Component == 2 ? places[f.Node].X : 0)];

        Assert.All(k.ToDense().Chunk(k.Rows), row => Assert.InRange(row.Zip(turn, (a, b) => a * b).Sum() / row.Max() / turn.Max(), -1e-6, 1e-6));
    }

    [Theory]
    [InlineData("102.1\n7.3\n")]
    [InlineData("  Matrix Eqn  Node  DOF\n 1 102 UX\n 2 7 UZ\n")]
    [InlineData("EXTRN,102,1,7,3\n")]
    [InlineData("Node;Component\n102;1\n7;UZ\n")]
    public void Freedoms_InEachKindOfMap_AreReadInOrder(string map) =>
        Assert.Equal([new Freedom(102, 1), new Freedom(7, 3)], FreedomMap.Read(_folder.Write("map", map), 2));

    private IReadOnlyList<FileMatrix> Read(byte[] content) => MatrixFiles.Read(_folder.Write("matrix.mtx", content)).Matrices;
}
