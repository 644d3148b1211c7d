using System.Text;
using FixtureMesh.Formats.Decks;
using FixtureMesh.Formats.Joints;
using FixtureMesh.Formats.Matrices;
using FixtureMesh.Formats.Tables;

namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>
/// Any input gives a result or a clear error, within a cap on memory and on time. FIXTUREMESH_TEST_MUTANTS asks for
/// more mutants of each sample.
/// </summary>
public sealed class FuzzTests : IDisposable
{
    private static readonly int Mutants =
        int.Parse(Environment.GetEnvironmentVariable("FIXTUREMESH_TEST_MUTANTS") ?? "300");

    private readonly SmallJoint _joint = new();

    public static TheoryData<string> Matrices => [.. MatrixSamples.ByName.Keys];

    public static TheoryData<string> Decks => [.. DeckSamples.ByName.Keys];

    public void Dispose() => _joint.Dispose();

    [Theory]
    [MemberData(nameof(Matrices))]
    public Task Matrix_Mutated_GivesAResultOrAClearError(string dialect) =>
        FuzzAsync("k", MatrixSamples.ByName[dialect], path =>
        MatrixFiles.Read(path).Matrices.Sum(matrix => matrix.Frobenius() + matrix.Trace()));

    [Theory]
    [MemberData(nameof(Decks))]
    public Task Deck_Mutated_GivesAResultOrAClearError(string dialect) =>
        FuzzAsync("deck", Encoding.UTF8.GetBytes(DeckSamples.ByName[dialect]), path =>
        NodeDecks.Read(path) is { } deck
            ? deck.Ids.Take(100).Select(id => (deck.Position(id), deck.Directions(id))).ToList()
            : null);

    [Theory]
    [InlineData("gaps", "// Units: inches\n# x [mm] y [mm] gap\n12", "{x}.5 {y} {gap!}")]
    [InlineData("gaps", "Serial;Node;Gap;Unit;I;J;K", "A;{id}.0;{gap};mm;0;0;1\nB;{id};{wider} mm;;0;0;1")]
    [InlineData("gaps", "X,Y,Z,Dev (0.001 in)\n-,-,-,-", "{x},{y},0,{gap}\n{x}.1,{y},0,NaN\nMean,1")]
    [InlineData("gaps", "Probe (mm): 3; readings x 0.001 inch, units: lbf\nNode,Gap M", "{id},{gap!}e3")]
    [InlineData("nodes", "id,x,y,z", "{id},{x},{y},{x}")]
    [InlineData("holes", "TAG\tX LOC\tY LOC\tForce (lbf)", "A{id}\t{x}\t{y}\t200")]
    [InlineData("k.dof", "EXTRN,1,3,THRU,6,7,3,THRU,12", "GRID,{id}")]
    public Task Table_Mutated_GivesAResultOrAClearError(string name, string header, string row)
    {
        string joint = _joint.Write();
        byte[] table = Encoding.UTF8.GetBytes(SmallJoint.Table(header, row));
        return FuzzAsync(name, table, _ => JointReader.Read(joint).FitHere());
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("binary_little_endian")]
    [InlineData("qif")]
    public Task PlyOrQif_Mutated_GivesAResultOrAClearError(string format)
    {
        string joint = _joint.Write();
        byte[] file = format == "qif" ? GapFileSamples.Qif() : GapFileSamples.Ply(format, "gap");
        return FuzzAsync("gaps", file, _ => JointReader.Read(joint).FitHere());
    }

    [Theory]
    [InlineData("constants.xls")]
    [InlineData("formulas.xls")]
    public Task OldWorkbook_Mutated_GivesAResultOrAClearError(string name) =>
        FuzzAsync(name, File.ReadAllBytes(Repository.At($"tests/Pure/Formats/Workbooks/{name}")), path =>
        Workbook.Guard(path, () => OldWorkbookErrors.Of(path, 1)));

    /// <summary>The time is a guard against a hang, and no measure of speed.</summary>
    private Task FuzzAsync(string name, byte[] original, Func<string, object?> read) => Task.Run(() =>
    {
        const long MostBytes = 64 << 20;
        var random = new Random(original.Length);
        for (int round = 0; round < Mutants; round++)
        {
            string path = _joint.Files.Write(name, Mutations.Of(original, random));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Mutations.AssertResultOrInputError(path, () => read(path));
            Assert.True(
                GC.GetAllocatedBytesForCurrentThread() - before < MostBytes,
                $"too much memory for\n{File.ReadAllText(path)}");
        }
    }).WaitAsync(TimeSpan.FromSeconds(Mutants));
}
